\ Bake loaves tonight. Tomorrow, a customer who gets none costs 3, and a loaf that is left over costs 1.
\ A study replaces the right-hand side of DEMAND by the loaves that are asked for.
Minimize
  COST: 0 BAKE + 3 SHORT + LEFT
Subject To
  OVEN: BAKE <= 400
  DEMAND: BAKE + SHORT - LEFT = 0
End
