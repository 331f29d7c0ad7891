\ One day of a bakery. The orders go out the night before; the rest is decided when the customers come.
Maximize
 profit: - 2 order_bread - 3 order_cake + 5 sell_bread + 8 sell_cake + 0.5 spare_bread
Subject To
 shelf: order_bread + 2 order_cake <= 200
 stock_bread: sell_bread + spare_bread - order_bread = 0
 stock_cake: sell_cake - order_cake <= 0
 demand_bread: sell_bread <= 100
 demand_cake: sell_cake <= 40
End
