"§2 The biology of the grouper":
  "Fig. 1": length at each age
  "Hypothesis H1":
    is: food, warmth and the sex ratio are favourable
    see: grouper-2006-hypotheses
  "Hypothesis H2":
    is: each year brings growth, then fishing, then migration
    see: grouper-2006-hypotheses
  "Hypothesis H3":
    is: only a lack of males or of shelters limits the population
    see: grouper-2006-hypotheses
"§3 The model":
  "Life cycle": the four classes and the two feedbacks, in an unnumbered diagram
  "[1]": a year as the product of three matrices
  "[2]": the same year as four equations
"§4 Equilibria and their stability":
  "[3]": the four equations at rest
  "[4]": every class in terms of the juveniles
  "(∗)":
    is: the quadratic for the juveniles, in the first line of [4]
    see: grouper-2006-starred-quadratic grouper-2006-starred-leading-term grouper-2006-no-females-spared
"§5 The choice of values":
  "[5]": a year without fishing
  "Proposition 1": the rates of survival, and bounds on those of passage
"§6 Robustness":
  "Fig. 2": the drop in the exploitation rate near the chosen rates
"§7 The effects of poaching":
  "Fig. 3": each class under every mix of poaching
  "Fig. 4": each class as females are taken
  "Fig. 5": each class as males are taken
  "Fig. 6": the total as males are taken
  "Fig. 7": the exploitation rate under poaching
"§9 Annex":
  "Annex":
    is: the exploitation rate, from the mean and median lengths
    see: grouper-2006-exploitation grouper-2006-maximum-exploitation grouper-2006-exploitation-falls
