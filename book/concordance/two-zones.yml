"§2 The model":
  "(2.1)": each stock's growth and catch, without movement
  "(2.2)": the two stocks, with fast movement
  "(2.3)": the same on the fast clock
  "(2.4)": each fleet invests its profit
  "(2.5)": the two fleets, with fast movement
  "(2.6)": the same on the fast clock
  "(2.7)":
    is: a cap on each zone's effort
    see: two-zones-effort-cap-lesson
  "(2.8)": the complete model
"§3 Constant efforts":
  "Fig. 1": two zones, of which only the fish cross the border
  "(3.1)": the total stock is logistic
  "(3.2)": its growth rate, capacity and effort
  "(3.3)": the efforts that the stock can bear
"§4 Efforts that change":
  "Fig. 2": two zones, with fish and boats that cross
  "(4.1)": where movement comes to rest
  "(4.2)": the boats' shares of the two zones
  "(4.3)": the aggregated model
  "(4.4)": its growth rate, capacity and catchability
  "(4.5)": its revenue and cost
  "(4.6)": its Jacobian
  "Fig. 3": a fishery that is approached directly
  "Fig. 4": a fishery that is approached in swings
  "Fig. 5": a fleet that leaves
  "(4.7)":
    is: missing from our copy
    see: two-zones-fleet-condition-lesson
  "(4.8)":
    is: the condition on the boats' movement, which our copy cites but lacks
    see: two-zones-fleet-condition-lesson
