-- A database at revision 0001, with a made-up scenario and a job of each kind. Never edit it.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE jobs (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id VARCHAR(36) NOT NULL, 
	tenant VARCHAR(64) NOT NULL, 
	created_at DOUBLE NOT NULL, 
	idempotency_key VARCHAR(255), 
	request_digest VARCHAR(64), 
	kind VARCHAR(20) NOT NULL, 
	scenario_id VARCHAR(36) NOT NULL, 
	status VARCHAR(20) NOT NULL, 
	progress DOUBLE NOT NULL, 
	best_objective DOUBLE, 
	attempts INTEGER NOT NULL, 
	cancel_requested BOOLEAN NOT NULL, 
	lease VARCHAR(36), 
	lease_expires_at DOUBLE, 
	started_at DOUBLE, 
	finished_at DOUBLE, 
	callback_url TEXT, 
	callback_status VARCHAR(20), 
	callback_attempts INTEGER NOT NULL, 
	callback_due_at DOUBLE, 
	options JSON NOT NULL, 
	error JSON, 
	result TEXT, 
	CONSTRAINT fk_jobs_scenario_id FOREIGN KEY(scenario_id) REFERENCES scenarios (id), 
	CONSTRAINT uq_jobs_id UNIQUE (id), 
	CONSTRAINT uq_jobs_idempotency_key UNIQUE (idempotency_key, tenant), 
	CONSTRAINT fk_jobs_tenant FOREIGN KEY(tenant) REFERENCES tenants (name)
);
INSERT INTO "jobs" VALUES(1,'2787474b-cbab-43ab-876b-e9db107e7b74','local',1.7978732216089949608e+09,NULL,NULL,'optimize','d9626800-8b69-4c80-b94a-f6714428d563','succeeded',1.0,3.50095415789303515338e+04,1,0,NULL,NULL,1.79787322163800287249e+09,1.7978732217519834041e+09,NULL,NULL,0,NULL,'{"seed": 0, "time_limit_seconds": null, "start_from": null}',NULL,'{"scenario_name":"tiny-home","currency":"CNY","version":"0.1.0","feasible":true,"violations":[],"objective":35009.54157893035,"expected_profit":27348.919301270882,"cvar":-15321.244555318932,"bad_day_profit":15321.244555318932,"confidence":0.95,"tariffs":{"fixed":{"discount":28.530708957660504},"indexed":{"fee":0.0}},"inter_spot_share":[0.0,0.0,0.0,0.0],"demand":[44.93111217422442,75.08603711867949,101.08199292975843,75.08603711867949],"held_volume":[0.0,0.0,0.0,0.0],"contracts":[{"name":"home","tier":"intra","volume":[0.0,0.0,101.08199292975846,0.0],"total":101.08199292975846,"price":400.0,"cost":40432.79717190338}],"spot":{"intra":[44.93111217422442,75.08603711867949,0.0,75.08603711867949],"inter":[0.0,0.0,0.0,0.0],"surplus":[0.0,0.0,2.842170943040401e-14,0.0]},"customers":[{"name":"all","packages":{"fixed":{"share":0.6560507130694403,"utility":0.9122225871881331,"load":[60.76081890553761,101.26803150922936,141.77524411292111,101.26803150922936],"average_price":421.4692910423395,"bill_cvar":170725.46178179278,"load_shift":2.6355539995002},"indexed":{"share":0.0804592635644975,"utility":-1.1862644916115945,"load":[63.0,107.4962962962963,100.30222222222221,107.4962962962963],"average_price":398.35532284572616,"bill_cvar":192649.03703703702,"load_shift":41.19833099553377}},"lost_share":0.2634900233660622}],"revenue_by_day":[122415.89428717342,122467.4358954183,127504.96058746423],"profit_by_day":[26443.53166684389,40281.98168164982,15321.244555318932],"breakdown":{"revenue":124129.43025668531,"subsidy":0.0,"contracts":-40432.79717190338,"curve_deviation":0.0,"transmission":0.0,"congestion":0.0,"held_contracts":0.0,"intra_spot":-56347.71378351107,"inter_spot":0.0,"surplus_sales":1.9895196601282805e-11},"marginal_cost":[180.0,362.22222222222223,400.0,348.8888888888889],"binding_limits":[{"constraint":"fee","pointer":"/retail/fee","worth":42.53464618513034,"unit":"currency/MWh","message":"The lowest indexed.fee allowed binds. Easing it by 1 is worth 42.53 a day.","contract":null,"tariff":"indexed.fee","customer":null}],"warnings":[{"code":"few_days","message":"At confidence 0.95, the tail holds less than one of the 3 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.","pointer":"/risk/confidence"},{"code":"tariff_on_bound","message":"indexed.fee is at 0, the lowest that retail.fee allows.","pointer":"/retail/fee"}],"search":{"seed":0,"stop_reason":"converged","generations":58,"evaluations":3919,"lp_solves":4,"history":[{"generation":1,"objective":34977.24882405473},{"generation":8,"objective":35009.53707741443},{"generation":58,"objective":35009.541578930315}],"seconds":0.0965373279996129}}');
INSERT INTO "jobs" VALUES(2,'d581ea74-b26f-4288-882b-f71d01cb501a','local',1.79787322177897977834e+09,NULL,NULL,'evaluate','d9626800-8b69-4c80-b94a-f6714428d563','succeeded',1.0,3.50095415789303515338e+04,1,0,NULL,NULL,1.79787322181498861314e+09,1.79787322183200716976e+09,NULL,NULL,0,NULL,'{"seed": 0, "time_limit_seconds": null, "tariffs": {"fixed": {"discount": 28.530708957660504}, "indexed": {"fee": 0.0}}, "volumes": null}',NULL,'{"scenario_name":"tiny-home","currency":"CNY","version":"0.1.0","feasible":true,"violations":[],"objective":35009.54157893035,"expected_profit":27348.919301270882,"cvar":-15321.244555318932,"bad_day_profit":15321.244555318932,"confidence":0.95,"tariffs":{"fixed":{"discount":28.530708957660504},"indexed":{"fee":0.0}},"inter_spot_share":[0.0,0.0,0.0,0.0],"demand":[44.93111217422442,75.08603711867949,101.08199292975843,75.08603711867949],"held_volume":[0.0,0.0,0.0,0.0],"contracts":[{"name":"home","tier":"intra","volume":[0.0,0.0,101.08199292975846,0.0],"total":101.08199292975846,"price":400.0,"cost":40432.79717190338}],"spot":{"intra":[44.93111217422442,75.08603711867949,0.0,75.08603711867949],"inter":[0.0,0.0,0.0,0.0],"surplus":[0.0,0.0,2.842170943040401e-14,0.0]},"customers":[{"name":"all","packages":{"fixed":{"share":0.6560507130694403,"utility":0.9122225871881331,"load":[60.76081890553761,101.26803150922936,141.77524411292111,101.26803150922936],"average_price":421.4692910423395,"bill_cvar":170725.46178179278,"load_shift":2.6355539995002},"indexed":{"share":0.0804592635644975,"utility":-1.1862644916115945,"load":[63.0,107.4962962962963,100.30222222222221,107.4962962962963],"average_price":398.35532284572616,"bill_cvar":192649.03703703702,"load_shift":41.19833099553377}},"lost_share":0.2634900233660622}],"revenue_by_day":[122415.89428717342,122467.4358954183,127504.96058746423],"profit_by_day":[26443.53166684389,40281.98168164982,15321.244555318932],"breakdown":{"revenue":124129.43025668531,"subsidy":0.0,"contracts":-40432.79717190338,"curve_deviation":0.0,"transmission":0.0,"congestion":0.0,"held_contracts":0.0,"intra_spot":-56347.71378351107,"inter_spot":0.0,"surplus_sales":1.9895196601282805e-11},"marginal_cost":[180.0,362.22222222222223,400.0,348.8888888888889],"binding_limits":[{"constraint":"fee","pointer":"/retail/fee","worth":42.53464618513034,"unit":"currency/MWh","message":"The lowest indexed.fee allowed binds. Easing it by 1 is worth 42.53 a day.","contract":null,"tariff":"indexed.fee","customer":null}],"warnings":[{"code":"few_days","message":"At confidence 0.95, the tail holds less than one of the 3 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.","pointer":"/risk/confidence"},{"code":"tariff_on_bound","message":"indexed.fee is at 0, the lowest that retail.fee allows.","pointer":"/retail/fee"}],"search":null}');
INSERT INTO "jobs" VALUES(3,'bbe47fcb-0825-4c70-b6d4-8116e2092f40','local',1.7978732218520030975e+09,NULL,NULL,'frontier','d9626800-8b69-4c80-b94a-f6714428d563','succeeded',1.0,NULL,1,0,NULL,NULL,1.79787322186399245267e+09,1.79787322196401214602e+09,NULL,NULL,0,NULL,'{"seed": 0, "time_limit_seconds": null, "aversions": [1.0]}',NULL,'{"scenario_name":"tiny-home","currency":"CNY","version":"0.1.0","confidence":0.95,"warnings":[{"code":"few_days","message":"At confidence 0.95, the tail holds less than one of the 3 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.","pointer":"/risk/confidence"}],"points":[{"aversion":1.0,"plan":{"scenario_name":"tiny-home","currency":"CNY","version":"0.1.0","feasible":true,"violations":[],"objective":42866.86604317126,"expected_profit":26839.564699628037,"cvar":-16027.301343543222,"bad_day_profit":16027.301343543222,"confidence":0.95,"tariffs":{"fixed":{"discount":24.550465976715596},"indexed":{"fee":0.0}},"inter_spot_share":[0.0,0.0,0.0,0.0],"demand":[42.71161792775383,71.41422091947288,95.39171199869108,71.41422091947288],"held_volume":[0.0,0.0,0.0,0.0],"contracts":[{"name":"home","tier":"intra","volume":[0.0,0.0,95.3917119986911,0.0],"total":95.3917119986911,"price":400.0,"cost":38156.68479947644}],"spot":{"intra":[42.71161792775383,71.41422091947288,0.0,71.41422091947288],"inter":[0.0,0.0,0.0,0.0],"surplus":[0.0,0.0,1.4210854715202004e-14,0.0]},"customers":[{"name":"all","packages":{"fixed":{"share":0.609230359530827,"utility":0.7105569428202595,"load":[60.65467909271241,101.09113182118735,141.52758454966232,101.09113182118735],"average_price":425.4495340232844,"bill_cvar":172036.69970884232,"load_shift":2.2678749024619984},"indexed":{"share":0.09141184090275724,"utility":-1.1862644916115945,"load":[63.0,107.4962962962963,100.30222222222221,107.4962962962963],"average_price":398.35532284572616,"bill_cvar":192649.03703703702,"load_shift":41.19833099553377}},"lost_share":0.2993577995664157}],"revenue_by_day":[116638.56428897213,116697.1220371297,122420.38353981395],"profit_by_day":[25662.738933871748,38828.65382146915,16027.301343543222],"breakdown":{"revenue":118585.35662197192,"subsidy":0.0,"contracts":-38156.68479947644,"curve_deviation":0.0,"transmission":0.0,"congestion":0.0,"held_contracts":0.0,"intra_spot":-53589.107122867455,"inter_spot":0.0,"surplus_sales":9.947598300641403e-12},"marginal_cost":[200.0,376.66666666666663,400.0,356.66666666666663],"binding_limits":[{"constraint":"fee","pointer":"/retail/fee","worth":115.37322235300155,"unit":"currency/MWh","message":"The lowest indexed.fee allowed binds. Easing it by 1 is worth 115.37 a day.","contract":null,"tariff":"indexed.fee","customer":null}],"warnings":[{"code":"few_days","message":"At confidence 0.95, the tail holds less than one of the 3 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.","pointer":"/risk/confidence"},{"code":"tariff_on_bound","message":"indexed.fee is at 0, the lowest that retail.fee allows.","pointer":"/retail/fee"}],"search":{"seed":0,"stop_reason":"converged","generations":68,"evaluations":4677,"lp_solves":5,"history":[{"generation":1,"objective":42808.286235163316},{"generation":3,"objective":42858.36114012972},{"generation":9,"objective":42866.86443805785},{"generation":68,"objective":42866.86604317126}],"seconds":0.08905968199906056}}}]}');
INSERT INTO "jobs" VALUES(4,'33218ad8-e417-4de7-a4e2-2df4cb010789','local',1.79787322199000263213e+09,NULL,NULL,'backtest','d9626800-8b69-4c80-b94a-f6714428d563','succeeded',1.0,NULL,1,0,NULL,NULL,1.79787322199901485443e+09,1.79787322212599062916e+09,NULL,NULL,0,NULL,'{"seed": 0, "time_limit_seconds": null, "train_days": 2, "test_days": 1}',NULL,'{"scenario_name":"tiny-home","currency":"CNY","version":"0.1.0","confidence":0.95,"warnings":[{"code":"modelled","message":"The spot prices are the history''s. The contract offers and the customers'' response are modelled, not observed.","pointer":null},{"code":"few_days","message":"At confidence 0.95, the tail holds less than one of the 2 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.","pointer":"/risk/confidence"}],"dates":[],"strategies":{"plan":{"profit_by_day":[31706.42359205021],"total_profit":31706.42359205021,"mean_profit":31706.42359205021,"bad_day_profit":31706.42359205021,"promised_profit":38175.71742952988,"promised_bad_day_profit":29915.234186896007,"worst_days":[{"day":2,"date":null,"profit":31706.42359205021}]},"all_spot":{"profit_by_day":[-22438.76394935805],"total_profit":-22438.76394935805,"mean_profit":-22438.76394935805,"bad_day_profit":-22438.76394935805,"promised_profit":16517.642412966583,"promised_bad_day_profit":13949.088147318806,"worst_days":[{"day":2,"date":null,"profit":-22438.76394935805}]},"cheapest_contract":{"profit_by_day":[24447.47707099159],"total_profit":24447.47707099159,"mean_profit":24447.47707099159,"bad_day_profit":24447.47707099159,"promised_profit":4232.829478517495,"promised_bad_day_profit":3936.524252725183,"worst_days":[{"day":2,"date":null,"profit":24447.47707099159}]},"risk_neutral":{"profit_by_day":[31062.233005207323],"total_profit":31062.233005207323,"mean_profit":31062.233005207323,"bad_day_profit":31062.233005207323,"promised_profit":38180.75053700318,"promised_bad_day_profit":29890.173240180156,"worst_days":[{"day":2,"date":null,"profit":31062.233005207323}]}},"windows":[{"first_day":2,"days":1,"tariffs":{"fixed":{"discount":34.28649589987414},"indexed":{"fee":60.0}},"inter_spot_share":[0.0,0.0,0.0,0.0],"volumes":{"home":[0.0,0.0,108.29037508281651,0.0]},"promised_profit":38175.71742952988,"mean_profit":31706.42359205021}]}');
INSERT INTO "jobs" VALUES(5,'7cace639-738a-406d-a8e6-34e9153e9d70','local',1.79787322215600466729e+09,NULL,NULL,'stress','d9626800-8b69-4c80-b94a-f6714428d563','succeeded',1.0,NULL,1,0,NULL,NULL,1.7978732221830010414e+09,1.79787322219800806046e+09,NULL,NULL,0,NULL,'{"seed": 0, "time_limit_seconds": null, "plan": {"tariffs": {"fixed": {"discount": 28.530708957660504}, "indexed": {"fee": 0.0}}, "inter_spot_share": [0.0, 0.0, 0.0, 0.0], "contracts": [{"name": "home", "volume": [0.0, 0.0, 101.08199292975846, 0.0]}], "customers": [{"name": "all", "packages": {"fixed": {"share": 0.6560507130694403, "load": [60.76081890553761, 101.26803150922936, 141.77524411292111, 101.26803150922936]}, "indexed": {"share": 0.0804592635644975, "load": [63.0, 107.4962962962963, 100.30222222222221, 107.4962962962963]}}}]}, "shocks": [{"name": "dearer", "periods": null, "markets": "both", "price": null, "price_factor": 1.0, "price_shift": 50.0, "inter_fill_ratio": null, "congestion_factor": 1.0, "load_factor": 1.0}]}',NULL,'{"scenario_name":"tiny-home","currency":"CNY","version":"0.1.0","confidence":0.95,"warnings":[{"code":"few_days","message":"At confidence 0.95, the tail holds less than one of the 3 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.","pointer":"/risk/confidence"}],"cases":[{"name":"As planned","shock":{"name":"As planned","periods":null,"markets":"both","price":null,"price_factor":1.0,"price_shift":0.0,"inter_fill_ratio":null,"congestion_factor":1.0,"load_factor":1.0},"expected_profit":27348.919301270864,"change":0.0,"bad_day_profit":15321.244555318917,"cvar":-15321.244555318917,"objective":35009.54157893032,"profit_by_day":[26443.531666843875,40281.981681649806,15321.244555318917]},{"name":"dearer","shock":{"name":"dearer","periods":null,"markets":"both","price":null,"price_factor":1.0,"price_shift":50.0,"inter_fill_ratio":null,"congestion_factor":1.0,"load_factor":1.0},"expected_profit":19115.626091205086,"change":-8233.293210065778,"bad_day_profit":7087.951345253139,"cvar":-7087.951345253139,"objective":22659.601763831655,"profit_by_day":[18210.238456778097,32048.688471584028,7087.951345253139]}]}');
INSERT INTO "jobs" VALUES(6,'d7abc496-9dfb-4a16-98a9-bdf4e8d96887','local',1.79787322222701597207e+09,NULL,NULL,'quote','d9626800-8b69-4c80-b94a-f6714428d563','succeeded',1.0,NULL,1,0,NULL,NULL,1.79787322226298451428e+09,1.79787322227501416204e+09,NULL,NULL,0,NULL,'{"seed": 0, "time_limit_seconds": null, "plan": {"tariffs": {"fixed": {"discount": 28.530708957660504}, "indexed": {"fee": 0.0}}, "inter_spot_share": [0.0, 0.0, 0.0, 0.0], "contracts": [{"name": "home", "volume": [0.0, 0.0, 101.08199292975846, 0.0]}], "customers": [{"name": "all", "packages": {"fixed": {"share": 0.6560507130694403, "load": [60.76081890553761, 101.26803150922936, 141.77524411292111, 101.26803150922936]}, "indexed": {"share": 0.0804592635644975, "load": [63.0, 107.4962962962963, 100.30222222222221, 107.4962962962963]}}}]}, "load": [1.0, 2.0, 3.0, 4.0]}',NULL,'{"scenario_name":"tiny-home","currency":"CNY","version":"0.1.0","confidence":0.95,"warnings":[{"code":"few_days","message":"At confidence 0.95, the tail holds less than one of the 3 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.","pointer":"/risk/confidence"}],"break_even_price":350.00000000000097,"expected_cost":334.00000000000074,"risk_premium":16.000000000000227,"load":[1.0,2.0,3.0,4.0],"extra_volumes":{"home":[0.0,0.0,2.999999999999986,0.0]}}');
CREATE TABLE keys (
	id VARCHAR(36) NOT NULL, 
	tenant VARCHAR(64) NOT NULL, 
	digest VARCHAR(64) NOT NULL, 
	created_at DOUBLE NOT NULL, 
	revoked_at DOUBLE, 
	CONSTRAINT pk_keys PRIMARY KEY (id), 
	CONSTRAINT uq_keys_digest UNIQUE (digest), 
	CONSTRAINT fk_keys_tenant FOREIGN KEY(tenant) REFERENCES tenants (name)
);
CREATE TABLE scenarios (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id VARCHAR(36) NOT NULL, 
	tenant VARCHAR(64) NOT NULL, 
	created_at DOUBLE NOT NULL, 
	idempotency_key VARCHAR(255), 
	request_digest VARCHAR(64), 
	name TEXT NOT NULL, 
	sent_with_job BOOLEAN NOT NULL, 
	warnings JSON NOT NULL, 
	document TEXT NOT NULL, 
	CONSTRAINT uq_scenarios_id UNIQUE (id), 
	CONSTRAINT uq_scenarios_idempotency_key UNIQUE (idempotency_key, tenant), 
	CONSTRAINT fk_scenarios_tenant FOREIGN KEY(tenant) REFERENCES tenants (name)
);
INSERT INTO "scenarios" VALUES(1,'d9626800-8b69-4c80-b94a-f6714428d563','local',1.7978732216079890728e+09,NULL,NULL,'tiny-home',1,'[{"code": "few_days", "message": "At confidence 0.95, the tail holds less than one of the 3 price days, so CVaR is little more than the worst day seen. Give at least 20 days, or lower the confidence.", "pointer": "/risk/confidence"}]','{"name":"tiny-home","market":{"intra_spot_price":[[200,300,500,320],[-40,280,700,300],[260,420,900,380]],"contracts":[{"name":"home","tier":"intra","base_price":400}]},"retail":{"catalog_price":450,"bands":["valley","flat","peak","flat"],"discount":{"min":5,"max":150},"packages":["fixed","indexed"],"fee":{"min":0,"max":60},"choice":{"model":"competitive","rival_price":440,"price_scale":15}},"customers":[{"name":"all","base_load":[60,100,140,100],"max_load":[63,120,160,120],"self_elasticity":-0.2,"cross_elasticity":0.01,"weights":{"price":0.5,"risk":0.3,"comfort":0.2}}]}');
CREATE TABLE tallies (
	kind VARCHAR(20) NOT NULL, 
	status VARCHAR(20) NOT NULL, 
	bucket INTEGER NOT NULL, 
	jobs BIGINT NOT NULL, 
	seconds DOUBLE NOT NULL, 
	CONSTRAINT pk_tallies PRIMARY KEY (kind, status, bucket)
);
CREATE TABLE tenants (
	name VARCHAR(64) NOT NULL, 
	callback_secret TEXT NOT NULL, 
	last_served_at DOUBLE NOT NULL, 
	CONSTRAINT pk_tenants PRIMARY KEY (name)
);
INSERT INTO "tenants" VALUES('local','whsec_bWFkZS11cA==',1.79787322225401258474e+09);
CREATE TABLE workers (
	id VARCHAR(36) NOT NULL, 
	expires_at DOUBLE NOT NULL, 
	CONSTRAINT pk_workers PRIMARY KEY (id)
);
CREATE INDEX ix_scenarios_tenant ON scenarios (tenant, number);
CREATE INDEX ix_jobs_tenant ON jobs (tenant, number);
CREATE INDEX ix_jobs_status ON jobs (status, number);
CREATE INDEX ix_jobs_tenant_status ON jobs (tenant, status, number);
CREATE INDEX ix_jobs_finished_at ON jobs (finished_at);
CREATE INDEX ix_jobs_callback_due_at ON jobs (callback_due_at);
CREATE INDEX ix_jobs_scenario ON jobs (scenario_id, tenant, number);
CREATE INDEX ix_jobs_scenario_status ON jobs (scenario_id, tenant, status, number);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('scenarios',1);
INSERT INTO "sqlite_sequence" VALUES('jobs',6);
COMMIT;
