"""What the words of a header say about its column, in English, Chinese, German, Japanese and Korean."""

import re
from collections.abc import Sequence
from functools import lru_cache

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.schema import Labelling, Quantity, invalid
from dualtier.files.tables.values.cells import text_of


def _vocabulary(whole_words: str, anywhere: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{whole_words.replace(' ', '|')})(?![a-z])|{anywhere.replace(' ', '|')}")


_QUANTITIES: list[tuple[Quantity, re.Pattern[str]]] = [
    (
        "price",
        _vocabulary(
            "lmp mcp smp rrp tariff spread",
            "price preis prix precio preço prezzo 价 價 価 プライス 가격 단가",
        ),
    ),
    (
        "energy",
        _vocabulary(
            "energy consumption usage volume",
            "verbrauch 电量 電量 电能(?!表(?![示读])) 電力量 使用量 전력량 사용량",
        ),
    ),
    ("power", _vocabulary("power", "leistung 功率 出力")),
    ("energy", _vocabulary("load demand", "负荷 負荷 用电(?![户单客类地性企]) 需要(?!家) 수요")),
]
# A heading's last word says what it is: 电量倍率 is no energy, and neither is a "load id".
_OF_A_QUANTITY = re.compile(r"(?:(?<![a-z])id|[编代]码|[编番序]号|(?<![乘含以×*x])(?:倍率|[变變]比))$")
_MARKET = re.compile(r"day ?ahead|real ?time|intra ?day")
_TIME = _vocabulary(
    "day tag hour hr he stunde period interval slot mtu ds dt ts von bis",
    "date time datum zeit 日期 时间 時間 时刻 时段 时点 小时 点位 点数 交易日 运行日 ^时$ ^点$ "
    "日付 日時 年月日 受渡日 時刻 時段 コマ 날짜 일자 일시 시간 시각 거래일",
)
_PART_OF_HOUR = _vocabulary("quarter qtr qh subinterval", "viertelstunde 刻钟 ^刻$")
_BOOKKEEPING = _vocabulary(
    "id no nr index count code year month week weekday minutes? version unnamed",
    "序号 编号 户号 表号 代码 台数 户数 倍率 星期 ^年份?$ ^月份?$ ^日$ ^#$",
)
_NOT_DELIVERY = _vocabulary("utc gmt", "updat creat publish modif export availab 更新 创建 发布 导出 入库")
_LABELLINGS: dict[Labelling, re.Pattern[str]] = {
    "start": _vocabulary("start starting begin beginning from von", "beginn 开始 起始"),
    "end": _vocabulary("end ending ended he bis ende", "结束 截止"),
}
_REGISTER = _vocabulary(
    "register cumulative cumulated", "zählerstand 示值 示数 表码 表底 底度 读数 累计 累积"
)
_UNIT = _vocabulary("units? uom", "einheit 单位")
_DAY_AHEAD = _vocabulary("da dam", "day.?ahead 日前")
_REAL_TIME = _vocabulary("rt rtm", "real.?time 实时 實時")
_FORECAST = _vocabulary("forecasts?", "prognose 预测 預測 予測 예측")
_METER = _vocabulary(
    "meters? metering.?points? mpan mprn nmi malo ean cups prm",
    "zähler zählpunkt 户号 表号 电能?表 表计 [计测]量点 资产编?号 供給地点 계량기",
)
_CUSTOMER = _vocabulary(
    "customers? clients? consumers? users? accounts? company sites? kunden? cons.no consumidora?",
    "用户 客户 户名 用戶 客戶 企业 公司 主体 单位名称 用电单[位元] 用电户 需要家 お客様 고객",
)
_COMPANY = re.compile("厂|公司|集团|中心|商场|医院|学校|酒店")
_KIND = _vocabulary(
    "name type kind category series variable item version revision market product direction channel "
    "node pnode zone area region location hub country province station plant scenario",
    "名称 类型 类别 种类 数据项 项目 指标 版本 市场 品种 方向 节点 区域 地区 分区 省份 场站 机组 口径",
)
_ASIDE = _vocabulary(
    "remarks? notes? comments? status flag quality source file batch weather holiday season band tou count "
    "weekday week month year",
    "备注 说明 状态 标志 标记 质量 来源 批次 天气 风向 节假 季节 峰谷 尖峰 费率 星期 月份 年份 户数 数量",
)
_ID = _vocabulary("id no nr number code key", "编号 编码 代码 号$ 번호")
_MULTIPLIER = _vocabulary(
    "multiplier (?:ct|pt|vt|transformer).?ratio meter.?(?:constant|factor) "
    "(?:multiplying|multiplication|scaling).?factor m[.]?f[.]? [cp]tr",
    r"wandler(?:faktor|konstante) 倍率 倍数 综倍 变比 變比 乘率 乗率 배율 배수 "
    r"^(?:[cp]t|ct\W*pt|(?:t.)?fa[ck]tor|constante)$",
)
_SHARE = _vocabulary(
    "shares? allocation apportionment split",
    "分[摊攤](?!前|后|方式) 分配(?:比|系数) 定比 分表比 ^比例",
)
_FAILURE = _vocabulary(
    "fail(?:ed|ure)? missing invalid error bad offline time.?out no.?(?:data|read(?:ing)?)",
    "失败 失敗 缺[数失点采测] 漏[采抄点] 未[采抄] 无效 无数据 (?<!无)异常 故障 [掉离]线 中断 超时 欠測",
)
# The word ends its label, but for the measure or the meter: 华能发电有限公司 is a customer.
_OTHER_FLOW = re.compile(
    r"(?:(?<![非不无含])(?:上网|上網|发电|發電|反向|反送|倒送|送出|无功)"
    r"(?:[有无]功|电[量能表]?|示[值数]|功率|曲线|数据|明细|关口|计量点?|[量表总侧点])*"
    r"|(?<![a-z])(?![a-z]+ed\W+\d+[-/.]\d)"  # not a title such as "Exported: 2026-05-01"
    r"(?:export(?:ed)?|generat(?:ion|ed)|feed.?in|reverse|reactive|einspeisung)"
    r"(?: (?:active|energy|power|meter|register|total|to grid))*)"
    r"(?:[\W\d]|万|千瓦时?|[kmg]?(?:w|var)h?)*$"
)
_FIGURE = r"\d(?:[\d.,]*\d)?"
_RATIO = rf"{_FIGURE} ?k?[av]? ?[/:] ?{_FIGURE}(?: ?k?[av](?![a-z]))?"
_NUMERAL = "[一二三四五六七八九十]"
_ROW_NUMBER = _vocabulary("index row unnamed", "序号 行号 ^#$")
_TOTAL = re.compile(
    r"((grand |sub ?)?totals?|sum|summe|gesamt|average|avg|mean|median"
    r"|max(imum)?|min(imum)?|high(est)?|low(est)?"
    r"|all( customers| meters)?|(.+ |.?)([合总小總] *[计計]|汇总)[值値]?|"
    r"(总|合计|全部|所有)(用户|客户)?(用?电量|负荷)?"
    r"|총?합계|평균|.?(平均|均值|最[大小高低]).?)\W*"
)


# Each of a folder's daily files has the same thousands of ids and names.
_remembered = lru_cache(maxsize=30_000)


@_remembered
def words(header: str) -> str:
    """In lower case, with the words of dayAheadPrice and day_ahead_price apart."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_-]", " ", text_of(header))
    return " ".join(spaced.casefold().split())


def quantity_named(header: str) -> Quantity | None:
    if _OF_A_QUANTITY.search(text := words(header)):
        return None
    return next((quantity for quantity, pattern in _QUANTITIES if pattern.search(text)), None)


def labelling_named(header: str) -> Labelling | None:
    named = [labelling for labelling, pattern in _LABELLINGS.items() if pattern.search(words(header))]
    return named[0] if len(named) == 1 else None


def names_time(header: str) -> bool:
    return bool(_TIME.search(_MARKET.sub("", words(header)))) and not quantity_named(header)


def names_part_of_hour(header: str) -> bool:
    return bool(_PART_OF_HOUR.search(words(header))) and not quantity_named(header)


def names_bookkeeping(header: str) -> bool:
    return bool(_BOOKKEEPING.search(words(header))) and not quantity_named(header)


def names_other_clock(header: str) -> bool:
    """Whether its times are not those of local delivery."""
    return bool(_NOT_DELIVERY.search(words(header)))


def names_real_time(header: str) -> bool:
    return bool(_REAL_TIME.search(words(header)))


def names_day_ahead(header: str) -> bool:
    return bool(_DAY_AHEAD.search(words(header)))


def names_market(header: str) -> bool:
    return bool(_MARKET.search(words(header))) or "日前" in header or "实时" in header


def names_register(header: str) -> bool:
    return bool(_REGISTER.search(words(header)))


def names_unit(header: str) -> bool:
    return bool(_UNIT.search(words(header)))


def names_customer(header: str) -> bool:
    """Whether its cells would name customers or their meters."""
    text = words(header)
    describes = re.search("类型|类别|分类|等级|容量|地址|数$|type|class|category|address", text)
    named = _CUSTOMER.search(text) or _METER.search(text)
    return bool(named) and not (
        describes or quantity_named(header.replace("用电", "")) or is_an_aside(header)
    )


def names_meter(header: str) -> bool:
    return names_customer(header) and bool(_METER.search(words(header)))


def names_customers_name(header: str) -> bool:
    """As 户名 does, beside the id in 户号."""
    return names_customer(header) and not (names_meter(header) or _ID.search(words(header)))


def names_company(header: str) -> bool:
    return bool(_COMPANY.search(header))


def names_kind(header: str) -> bool:
    """Whether its cells would say which series a row is of: a node, a version, a type of data."""
    return bool(_KIND.search(words(header))) and not is_an_aside(header)


def names_kind_of_data(header: str, labels: Sequence[str]) -> bool:
    """Whether its labels say what was measured, and not what kind of customer it is."""
    measured = (
        "正向|反向|有功|无功|上网|下网|预测|副表|[校考]核表|import|export|forecast|reactive|check meter"
    )
    named = re.search("数据|指标|版本|方向|口径|version|revision|channel|direction|variable", words(header))
    return names_kind(header) and bool(named or any(re.search(measured, words(each)) for each in labels[:20]))


def are_kinds_of_data(labels: Sequence[str]) -> bool:
    """Whether they name different series under any header: two markets, or a forecast beside what was."""
    forecasts = {bool(_FORECAST.search(words(label))) for label in labels}
    return len(forecasts) > 1 or (any(map(names_day_ahead, labels)) and any(map(names_real_time, labels)))


def names_ids(header: str) -> bool:
    """Whether numbers under it would be labels."""
    coded = _ID.search(words(header)) and not is_an_aside(header)
    return names_customer(header) or (bool(coded or names_kind(header)) and not quantity_named(header))


def is_an_aside(header: str) -> bool:
    """Whether its cells would describe the day or the reading, and so change within one series."""
    return bool(_ASIDE.search(words(header))) or names_time(header) or names_other_clock(header)


def names_multiplier(header: str) -> bool:
    """Not so "电量(已乘倍率)", which holds values."""
    return any(
        _MULTIPLIER.search(text) and not (quantity_named(text) or "wh" in text)
        for text in (words(header), re.split(r" ?[(\[]", words(header))[0])
    )


def names_share(header: str) -> bool:
    """Of a meter that several customers use. Not so 分摊电量, which holds values."""
    text = words(header)
    is_ratio = "比例" in text or "%" in text or not (quantity_named(text) or "wh" in text)
    return bool(_SHARE.search(text)) and is_ratio and not names_money(header)


def names_status(header: str) -> bool:
    """Whether its cells may say how a reading was got."""
    named = "状态|标[志记识]|质量|结果|情况|采集|备注|说明|status|flag|quality|result|remark|note|comment"
    return bool(re.search(named, words(header)))


def names_failure(label: str) -> bool:
    return bool(_FAILURE.search(words(label)))


def names_success(header: str) -> bool:
    return bool(re.search(r"成功$|有效$|\b(valid|success(ful)?)$", words(header)))


@_remembered
def names_other_flow(label: str) -> bool:
    """Export, generation or reactive energy. Not so 自发自用、余电上网, which describes a customer."""
    text = words(label)
    return bool(_OTHER_FLOW.search(text)) and not re.search("自用|用电|下网|正向有功|import|consum", text)


def names_trade(header: str) -> bool:
    """Whether its cells would say what a customer does, or make a remark."""
    return bool(re.search("行业|产业|备注|说明|industry|sector|remark|note|comment", words(header)))


def multipliers_in(title: str) -> list[tuple[str, str]]:
    """The name and the figure of each that a title gives, as in "综合倍率: 2000"."""
    name = rf"\w{{0,4}}?(?:{_MULTIPLIER.pattern})|(?<![a-z])[cp]t(?=[ :=为]*{_RATIO})"
    return re.findall(rf"({name})[ :=为×x*]*({_RATIO}|{_FIGURE})", words(title))


def names_tariff_class(header: str) -> bool:
    """It speaks of prices, in a table of a customer's load."""
    named = "电价(类别|分类|名称|代?码|策略)|执行电价|用电(类别|分类|性质)|计[费价]|套餐|tariff|billing"
    return bool(re.search(named, words(header)))


def names_money(header: str) -> bool:
    """An amount of it, such as a bill, and not a price."""
    return bool(re.search(r"费|金额|料金|\b(costs?|bill|charges?)\b", words(header)))


def names_row_number(header: str) -> bool:
    return bool(_ROW_NUMBER.search(words(header)))


@_remembered
def names_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(words(label)))


def find_name(typed: str, names: Sequence[str], option: str, what: str, prefix: str = "") -> int:
    """The index of the name that the user means. The option would take one of the `names` after `prefix`."""
    found = names_meant(typed, names, whole_words=option == "where")
    if len(found) == 1:
        return found[0]
    if found:
        names = [names[index] for index in found]
        detail = _(
            "{typed} fits more than one {what}: {names}. Give one in full.",
            typed=quoted(typed),
            what=what,
            names=listed(names),
        )
    else:
        detail = _(
            "There is no {what} {typed}. The file has {names}.",
            what=what,
            typed=quoted(typed),
            names=listed(names) or _("none"),
        )
    raise invalid(option, detail, (prefix + name for name in names))


def names_meant(typed: str, names: Sequence[str], whole_words: bool = False) -> list[int]:
    """The indices of those that fit best: in full, but for a unit, or by a part that is no piece of an id."""
    if typed in names:
        return [names.index(typed)]
    wanted, spellings = words(typed).rstrip("…."), [words(name).rstrip("….") for name in names]
    part = re.compile(
        "(?<![非不无未])(?<!non )"
        + _edge(wanted[:1], whole_words, "?<!")
        + " ?".join(map(re.escape, wanted.replace(" ", "")))
        + _edge(wanted[-1:], whole_words, "?!")
    )
    return (
        [index for index, name in enumerate(spellings) if name == wanted]
        or [index for index, name in enumerate(spellings) if re.split(r" ?[(\[]", name)[0] == wanted]
        or [index for index, name in enumerate(spellings) if _has_part(name, wanted, part)]
    )


def _edge(character: str, whole_words: bool, look: str) -> str:
    """What keeps a part from being cut out of a number, an id such as 131-7, or a word."""
    if character.isdigit():
        return rf"({look}[\da-z])" + (r"(?! \d)" if look == "?!" else r"(?<!\d )")
    if re.match(_NUMERAL, character):
        return f"({look}{_NUMERAL})"
    return f"({look}[a-z])" if whole_words and character.isascii() else ""


def _has_part(name: str, wanted: str, part: re.Pattern[str]) -> bool:
    if not re.search(r"[^\W\d]", wanted):  # bare digits are a word beside a name, as in "205 North Mill"
        return bool(wanted) and name.split()[:1] == [wanted] and not re.search(r"\d", name[len(wanted) :])
    if wanted.isascii() and len(wanted) < 3:
        return wanted in re.findall(r"[a-z\d]+", name)
    return bool(part.search(name))


def listed(names: Sequence[str], most: int = 40) -> str:
    return some_of(map(quoted, names), most)
