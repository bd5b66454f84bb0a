"§2.1 Model 1, with no refuge":
  "(2.1)": two competitors under one constant effort
  "(2.2)": the assumption that the thiof is the stronger competitor
  "Conditions (i) and (ii)":
    is: when model 1 has an equilibrium with both species
    see: thiof-octopus-mixed-equilibrium
  "Fig. 1": the octopus wins in model 1
"§2.2 Model 2, with a refuge":
  "(2.3)": each species on the fishing ground and in its refuge, with constant rates of movement
  "(2.4)": the thiof's shares when movement is at rest
  "(2.5)": the octopus's shares when movement is at rest
  "(2.6)": the aggregate of model 2, for the two totals
  "Conditions (a) and (b)":
    is: when model 2 has an equilibrium with both species
    see: thiof-octopus-mixed-with-refuge thiof-octopus-refuge-deaths
  "Fig. 2": the octopus wins in model 2
  "Fig. 3": model 2 beside its aggregate
"§2.3 Model 3, in which the octopus hides from the thiof":
  "(2.7)": the four equations, with hiding that depends on the thiof
  "(2.8)": the thiof's shares when movement is at rest
  "(2.9)": the octopus's shares, which now depend on the thiof
  "(2.10)": the aggregate of model 3, for the two totals
  "(2.11)": the same aggregate, with six coefficients
  "Fig. 4": the octopus wins in model 3
  "Fig. 5": model 3 beside its aggregate
"§3 Discussion":
  "§3":
    is: fishing can invert the competition, in two ways; and maximum yields do not add up
    see: thiof-octopus-inversion thiof-octopus-over-exploited-thiof thiof-octopus-bounds
      thiof-octopus-summed-yields
"Appendix A: equilibria and their stability":
  "(A.1)": the aggregate of model 3, with its brackets named $f$ and $g$
  "(A2)": its Jacobian
  "§A.3":
    is: the four equilibria, and when each is stable
    see: thiof-octopus-empty-sea thiof-octopus-thiof-alone thiof-octopus-octopus-alone
      thiof-octopus-both-present thiof-octopus-both-present-condition thiof-octopus-saddle
      thiof-octopus-coexistence-stable
  "Fig. 6": the equilibrium with both species, stable or a saddle
