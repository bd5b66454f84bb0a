"§1.2.2 Models of a fishery":
  "(1.1)": a stock, and a fleet that follows its profit
"§1.3.1 Perfect aggregation":
  "(1.2)": two prey and their predator
  "(1.3)": the conditions that make the two prey alike
  "(1.4)": the prey counted as one
"§2.2 Models in discrete and continuous time":
  "(2.1)": Smith's stock and fleet
  "(2.2)": the two patches of Mchich and others
  "(2.3)": the two patches with a moving price, of Auger and others
  "(2.4)": their aggregate, for the whole stock and fleet
  "(2.5)": its coefficients
  "(2.6)": the stock with a threshold, of Steinworth and others
  "(2.7)": logistic growth, for comparison with it
  "(2.8)": the stock that lasts under fishing
  "(2.9)": the threshold under fishing
"§2.3 Models with a delay":
  "(2.10)": logistic growth, for the stock with a cold store
  "(2.11)": the stock, fleet and cold store of Auger and Ducrot
  "(2.12)": the same, with a memory in place of the store
  "(2.13)": Hutchinson's delayed crowding
  "(2.14)": Gopalsamy's delayed help and crowding
  "(2.15)": its equilibrium
"§2.4 Models with an Allee effect":
  "(2.16)": the fished stock with a threshold, of Wentworth and others
  "(2.17)": the fished prey and its predator, of Kar and Matsuda
