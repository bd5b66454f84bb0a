# %%
from halieutics.models import Allee

# %%
shoal = Allee(r=0.2, T=0.2, k=1)
