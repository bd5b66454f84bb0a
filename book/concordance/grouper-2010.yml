"§2 The biology of the grouper":
  "Fig. 1": length at each age
"§3 The model":
  "Hypothesis H1": the three processes are growth, fishing and dispersal
  "Hypothesis H2": only a lack of males or of shelters limits the population
  "(3.1)": a year as the product of three matrices
  "(3.2)": the same year as four equations
  "Fig. 2": a diagram of the model
"§4 Equilibria and their stability":
  "(4.1)": the four equations at rest
  "(4.2)": every class in terms of the juveniles
  "(4.3)": the one equation left for the juveniles, which is a quadratic
  "Proposition 1": when there are two positive equilibria, one or none
  "Fig. 3": the two sides of the juveniles' equation miss, touch or cross
  "(4.4)": the model when no juvenile stays
  "Proposition 2": extinction is always stable
"§5.1 The choice of values":
  "Table 1": the length of each fish at equilibrium
  "(5.1)": a year without fishing
"§5.2 Sensitivity":
  "Fig. 4": the drop in the exploitation rate near the chosen rates
"§5.3 The effects of fishing":
  "Fig. 5": each class as females are taken
  "Fig. 6": each class as males are taken
  "Fig. 7": the total as males are taken
  "Fig. 8": the exploitation rate under fishing
