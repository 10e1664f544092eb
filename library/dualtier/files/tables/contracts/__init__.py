"""Contract curves (合约分时曲线): the volume and the price of each contract, by date and period."""
