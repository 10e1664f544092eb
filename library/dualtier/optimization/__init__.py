"""What plans and books both use to decide: CVaR, GLOP, progress and cancelling."""
