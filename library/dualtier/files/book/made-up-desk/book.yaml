# 虚构数据：不是真实的市场、用户或售电公司。Made up: no real market, customer or retailer.
name: 示例售电公司 (made up)
files:
  prices: prices.csv
  declared: declared.csv
  meters: {file: meters.csv, by: 户号}
  accounts: accounts.csv
  trades: trades.csv
bands:
  高峰: 07:00-09:00, 16:00-22:00
  低谷: 10:00-15:00
  平段: 09:00-10:00, 15:00-16:00, 22:00-07:00
packages:
  参考价格联动: 实时价格 + 月度加价 + 服务费
indices:
  月度加价:
    months: {2026-03: 11, 2026-04: 12, 2026-05: 12}
    otherwise: 12
  合同均价:
    months: {2026-03: 342, 2026-04: 344, 2026-05: 341}
    otherwise: 344
rules:
  fees: 8
  declaration_band: 0.2
  cover:
    - {contract_price: 合同均价, spot_price: 实时月均价, min: 0.8, max: 1.1, multiple: 1.2}
