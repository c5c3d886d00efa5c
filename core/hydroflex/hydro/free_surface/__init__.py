"""The loads of the second-order forcing of the free surface, by the indirect method (Molin 1979; Kim and Yue 1989)."""
