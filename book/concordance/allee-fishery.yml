"§1.2 Background":
  "(1.1)":
    is: a stock, and a fleet that follows its profit
    see: reviewed-models-smith-equilibria
"§1.3 Aggregation":
  "(1.2)":
    is: two prey and their predator
    see: reviewed-models-perfect
  "(1.3)":
    is: when the two prey can be counted as one
    see: reviewed-models-perfect
  "(1.4)":
    is: the joint prey and its predator
    see: reviewed-models-perfect
"§1.4 Assumptions":
  "Assumption (i)":
    is: disease and a changing environment matter little
    see: allee-fishery-assumptions
  "Assumption (ii)":
    is: fishing never pauses
    see: allee-fishery-assumptions
  "Assumption (iii)":
    is: the price moves faster than the stock and the fleet
    see: allee-fishery-assumptions allee-fishery-fast-price-limit
"§2 Other models":
  "(2.1) to (2.17)":
    is: the review, which has a page and a table of its own
    see: reviewed-models-claims
"§3.2 The general model":
  "(3.1)": stock, fleet and price, with any growth, catch and demand
"§3.3.1 The stock":
  "(3.2)": births less deaths, at a constant rate per fish
  "(3.3)": its solution, an exponential
  "Fig. 3.1": exponential growth
  "(3.4)": growth that crowding slows
  "(3.5)": its solution, the logistic curve
  "Fig. 3.2": logistic growth
  "(3.6)": growth with a threshold
  "Fig. 3.3": an unfished stock, above and below its threshold
  "(3.7)": growth with a threshold, less the catch
  "Fig. 3.4": the same stock under a constant effort
"§3.3.2 The fleet":
  "(3.8)": the fleet grows with its profit
  "(3.9)": the same, with the catch $qnE$
"§3.3.3 The price":
  "(3.10)": the supply is the catch
  "(3.11)": the price rises while demand exceeds supply
  "(3.12)": the complete model
"§4.2 Aggregation":
  "(4.1)": the price at rest
  "(4.2)": that price, $A - qnE$
  "(4.3)": the fleet at that price
  "(4.4)": the aggregated model
"§4.3.1 Equilibria":
  "(4.5)": the four kinds of equilibrium
  "(4.6)": the efforts at which the stock and the fleet are steady
"§4.3.2 Stability":
  "(4.7)": the two rates of (4.4), to be differentiated
  "(4.8)": the Jacobian at a steady fishery
  "(4.9)": the two steady efforts, set equal
  "(4.10)": the cost curve
  "(4.11)": the cost curve for $r = q = A = 1$
"§4.3.3 The threshold at a quarter of the stock":
  "(4.12)": its cost curve
  "Fig. 4.1": the cost curves of a fast fish
  "Proposition 4.1": three steady fisheries, of which two are saddles
  "(4.13)": the effort that holds a stock steady
  "(4.14)": where the cost curve turns
"§4.3.4 The threshold at half of the stock":
  "(4.15)": its cost curve
  "Fig. 4.2": the cost curves that give two fisheries in one sea
  "(4.16)": where the cost curve turns
  "Proposition 4.2": one stable fishery in a small sea
  "Proposition 4.3": one or two stable fisheries in a large sea
"§4.3.5 The threshold at three quarters of the stock":
  "(4.17)": its cost curve
  "Fig. 4.3": the cost curves of a slow fish
  "(4.18)": where the cost curve would turn
  "Proposition 4.4": one steady fishery, which is stable
  "(4.19)": the effort that holds a stock steady, for $q = 1$
  "(4.20)": that effort for any $q$
"§4.4 Bifurcation":
  "(4.21)": the model with $T = n/2$
"§4.4.1 New units, and the fold":
  "(4.22)": new units of stock, effort and time
  "(4.23)": the three parameters that are left
  "(4.24)": the chain rule for the stock
  "(4.25)": the stock's equation, after the substitution
  "(4.26)": the same, simplified
  "(4.27)": the fleet's equation, after the substitution
  "(4.28)": the same, simplified
  "(4.29)": the model in new units
  "Proposition 4.5": a fold in the capacity adds two equilibria
  "(4.30)": the efforts at which the stock and the fleet are steady
  "(4.31)": the steady fleet's share of the stock, $qE$
  "(4.32)": the stock under a steady fleet
  "(4.33)": its growth per fish, $\phi$
  "(4.34)": the capacity at the fold
  "(4.35)": the capacity along a branch of steady stocks
  "Fig. 4.4": steady stocks against the capacity
  "(4.36)": the fleet's equation for $q = A = 1$
  "(4.37)": the steady stock under a given effort
  "(4.38)": the capacity at the fold, in terms of the effort
  "(4.39)": the fleet's growth per boat, $\Theta$
  "(4.40)": the capacity along a branch of steady efforts
  "Fig. 4.5": steady efforts against the capacity
"§5.2 Discussion":
  "(5.1)":
    is: equation (3.7) again, with $K$ for $k$
    see: allee-fishery-source-3-7
"Appendix A: the figures' code":
  "Appendix 1.1":
    is: Euler steps for Fig. 3.1, with its starts
    see: allee-fishery-fig-3-1
  "Appendix 1.2":
    is: Euler steps for Fig. 3.2, with its starts
    see: allee-fishery-fig-3-2
  "Appendix 1.3":
    is: Euler steps for Fig. 3.3, with its starts
    see: allee-fishery-fig-3-3 allee-fishery-threshold
  "Appendix 1.4":
    is: Euler steps for Fig. 3.4, with the effort 0.5
    see: allee-fishery-fig-3-4 allee-fishery-light-fishing
  "Appendix 1.5":
    is: the four cubics of Fig. 4.1
    see: allee-fishery-fig-4-1 allee-fishery-figure-code
  "Appendix 1.6":
    is: the four cubics of Fig. 4.2
    see: allee-fishery-fig-4-2
  "Appendix 1.7":
    is: the four cubics of Fig. 4.3
    see: allee-fishery-fig-4-3
  "Appendix 1.8":
    is: the curve of Fig. 4.4, with the cost 0.2
    see: allee-fishery-fig-4-4
  "Appendix 1.9":
    is: the curve of Fig. 4.5, with the cost 0.2
    see: allee-fishery-fig-4-5
