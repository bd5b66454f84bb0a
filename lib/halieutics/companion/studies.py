"""The one table of what differs between studies: the subject, the source and the scenario."""

from dataclasses import dataclass

from ..models import (
    AlleeFishery,
    Competition,
    CompleteRefuge,
    Grouper,
    Model,
    ParameterError,
    Refuge,
    TwoZones,
)
from ..models.parameters import LARGEST, Parameter
from .recipes import Recipe, Values


@dataclass(frozen=True)
class Study:
    """What the machinery knows of a chapter, beyond its page."""

    #: A few words that head its source in the bibliography.
    subject: str
    #: The publication, as an entry of BibTeX.
    source: str
    #: How its parameters make the model that ``run`` solves and ``export`` prints.
    scenario: Recipe | None = None


MCHICH = r"""@article{mchich2000,
  author = {Mchich, R. and Auger, P. and Ra{\"\i}ssi, N.},
  title = {The dynamics of a fish stock exploited in two fishing zones},
  journal = {Acta Biotheoretica},
  volume = {48},
  pages = {207--218},
  year = {2000},
  note = {The journal, year and pages are not in our copy, and are unconfirmed},
}"""

BEN_MILED_2006 = r"""@article{benmiled2006,
  author = {Ben Miled, Slimane and Kebir, Amira},
  title = {Mod{\'e}lisation d'une population de m{\'e}rous, effets du braconnage et de la
    migration},
  journal = {ARIMA},
  volume = {5},
  pages = {183--205},
  year = {2006},
  note = {In French},
  doi = {10.46298/arima.1863},
}"""

BEN_MILED_2010 = r"""@article{benmiled2010,
  author = {Ben Miled, S. and Kebir, A. and Hbid, M. L.},
  title = {Mathematical modeling describing the effect of fishing and dispersion on
    hermaphrodite population dynamics},
  journal = {Mathematical Modelling of Natural Phenomena},
  volume = {5},
  number = {6},
  pages = {159--179},
  year = {2010},
  doi = {10.1051/mmnp/20105608},
}"""

NGUYEN_PHUONG = r"""@article{nguyenphuong2016,
  author = {Nguyen-Phuong, Thuy and Nguyen-Ngoc, Doanh and Auger, Pierre and Ly, Sidy and
    Jouffre, Didier},
  title = {Can fishing pressure invert the outcome of interspecific competition? {The} case of
    the thiof and of the octopus along the {Senegalese} coast},
  journal = {Acta Biotheoretica},
  volume = {64},
  number = {4},
  pages = {519--536},
  year = {2016},
  doi = {10.1007/s10441-016-9292-1},
}"""

THESIS = r"""@misc{alleethesis,
  key = {Anonymous},
  year = {n.d.},
  title = {Dynamics of a fishery model with {Allee} effect in population growth},
  note = {Thesis. Our copy has no title page, so its author, university and year are unknown to
    us. The title comes from a listing with the same abstract, at afribary.com},
}"""


def _competition(recipe: Recipe, values: Values) -> Model:
    """One of the thiof's three models. The second is the third with a constant rate of hiding."""
    if values["model"] not in (1, 2, 3):
        raise ParameterError(f"model must be 1, 2 or 3, not {values['model']:g}")
    if values["model"] == 1:
        return recipe.make(Competition, values)
    constant = {"alpha": 0, "alpha0": values["m_bar"]} if values["model"] == 2 else {}
    return recipe.make(CompleteRefuge, values, species=recipe.make(Refuge, values, **constant))


def _not_in_competition(values: Values) -> list[str]:
    unused = {1: "d1 d2 k k_bar m m_bar alpha alpha0 epsilon", 2: "alpha alpha0", 3: "m_bar"}
    return unused[int(values["model"])].split()


#: By the name of the chapter's page.
STUDIES = {
    "two-zones": Study(
        "A stock in two zones",
        MCHICH,
        Recipe((TwoZones,)),
    ),
    "grouper-2006": Study(
        "Groupers and poaching",
        BEN_MILED_2006,
        Recipe(
            (Grouper,),
            # This paper names a rate for the class left, and then for the class reached.
            renamed={"t21": "t12", "t32": "t23", "t43": "t34"},
            fixed={"cutoff": False},
        ),
    ),
    "grouper-2010": Study(
        "Groupers: fishing either sex",
        BEN_MILED_2010,
        Recipe((Grouper,)),
    ),
    "thiof-octopus": Study(
        "The thiof and the octopus",
        NGUYEN_PHUONG,
        Recipe(
            (Refuge, CompleteRefuge),
            extra={
                "model": Parameter("which model: 1, 2 or 3", 1, 3),
                "m_bar": Parameter("rate at which the octopus hides, in model 2", 0, LARGEST),
            },
            choose=_competition,
            unused=_not_in_competition,
            note="This is model {model:g}.",
        ),
    ),
    "allee-fishery": Study("A fishery with an Allee effect", THESIS, Recipe((AlleeFishery,))),
    "reviewed-models": Study("The models that the thesis reviews", THESIS),
}
