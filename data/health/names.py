"""What a series' id and label say about it, in the words and codes of the main publishers."""

import re
import unicodedata
from functools import lru_cache

_JOBLESS = (
    r"unrate|unemp(loyment)?|jobless|une rt|lr(hu|un)\w+|arbeitslosenquote|chomage|paro|desempleo|desemprego"
    r"|disoccupazione|bezroboci\w+|nezamestnanost\w*|werkloosheid\w*|issizlik|безработиц\w+"
)
_CURRENCY = "usd|eur|gbp|jpy|chf|cny|cad|aud|brl|inr|krw|mxn|pln|sek|nok|zar"
_WORDS = {
    "opinion": r"sentiment|confidence|climate?|expectations?|pmi\w*|ism|napm\w*|ifo|esi|bnb|zew|bci|cci|mood|tankan"
    r"|umcsentx?|salden|\w*klima|confian[cz]a|confiance|fiducia|diffusion|purchasing managers|nfib|cbi"
    r"|baromet(er|re|ro)|optimism|\w*stimmung|\w*vertrauen|\w*vertrouwen|clima|sentimiento"
    r"|(bs|cs)cicp\w+|\w+frb(phi|ny|dal)|empire state|philly fed|business outlook"
    r"|concconf|conssent|eues\w{2,3}|grifp\w+",
    # These only settle what the figures leave open: GDP too comes from an "Economic Outlook".
    "answers": r"order books?|assessments?|expected|outlook|tendency|trend observed|next \w+ months|\w*erwartung\w*"
    r"|\w*beurteilung|expectativas|attese|giudizi|perspectives|carnets? de commandes|koniunktur\w*|duvery|dovery"
    r"|net percent\w*|balances?|saldo|solde|firms|respondents",
    "survey": r"survey|situation|enquete|encuesta|umfrage",  # hard data come from surveys too
    "regional survey": r"\w+frb(phi|ny|dal)|empire state|philly fed|business outlook",
    "leading": r"leading|cli|permits?\w*|claimsx?|icsa|starts|houst\w*|hours|awhman|amdmnox|dgorder",
    "financial": r"yields?|spreads?|interest|bonds?|stocks?|shares?|equity|exchange|credit|loans?|money"
    r"|m[123](sl|real)?|fedfunds|policy rate|s p|d?gs\d+(mo)?|tb\dms|\w+ffm|vix\w*|dff|aaa|baa|mortgage\w*|mcby",
    "market": r"yields?|spreads?|(interest|exchange|policy) rates?|(share|stock|equity) (prices?|market)|fedfunds"
    rf"|euribor|libor|s p 500|vix\w*|(?:{_CURRENCY}) ?(?:{_CURRENCY})|[nr]eer|wechselkurs\w*|tipo de cambio",
    "activity": r"\w*produ[ck][ct]?[ijc]\w*|produ(zione|cao)|output|ip|indpro|sales|turnover|retail|orders"
    r"|exports?|imports?|\w*gdp\w*|gross domestic product|value added|employment|payrolls?|jobs|wages?|earnings"
    r"|income|consumption|spending|investment|construction|activi[td]\w+|volum\w+|shipments"
    r"|\w*umsa(tz|etze|tze)\w*|\w*lohn\w*"
    r"|beschaftig\w+|auftragseing\w+|ventas|vend(as|ite)|ventes|salari\w+|salaires?|emple?o|emploi|emprego|occupati"
    r"|(ex|im)porta[ctz]\w+|pib|bip|pil|mzd\w+|trzby|zamestnanost|vyroba|sprzedaz\w*|wynagrodz\w+|zatrudnieni\w+"
    r"|omzet|uretim\w*|производств\w+|оборот|зарплат\w+",
    "prices": r"cpi\w*|hicp|ppi|inflation(?! adjusted)|deflator|(consumer|producer) prices?"
    r"|price index|core pce|pce(pi|ctpi)\w*|pcpi\w*|ipca?|inpc|ipch|h?vpi|\w*preisindex|(verbraucher|erzeuger)preis\w*"
    r"|infla(cion|cao|zione|tie|cja|ce|cia)|enflasyon|tufe|cost of living|prix a la consommation"
    r"|indices? de[is]? (prix|precios|precos|prezzi)|precios al consum\w+|prezzi al consumo"
    r"|\w*prijsindex|инфляци\w+|ипц",
    "a price": r"prices?|\w*preise?|prix|precios?|precos?|prezz[io]|\w*prijzen|\w*priser|cen[ya]?|цен\w?"
    r"|rents?|hpi|rpi",
    "valued": r"(at|in|a|aux|ai|zu|w|v) (\w+ ){0,4}(prices|prix|precios|precos|prezzi|\w*preisen|cenach)"
    r"|(market|basic|current|fixed|comparable|\d{4}|year s) prices",
    "deflator": r"deflat(or|eur|ore)|deflactor|chain\w* (type )?price index|gdpdef|gdpctpi",
    "population": r"population|\w*bevolkerung|poblacion|populacao|popolazione",
    "deflated": r"real(es?|i)?|deflated|volum(es?|en|i)|constant(es?|s)?|costanti|konstanten?|chained|preisbereinigt\w*"
    r"|verkettet|encadenad\w+|encadead\w+|concatenati|chaines|rgdp\w*|gdpc1|ngdp r|clv\w*|abmi|routput"
    r"|(inflation|price) adjusted|realn\w+|reel\w*",
    "jobless": _JOBLESS,
    "rate": rf"{_JOBLESS}|rate|yields?|interest|fedfunds|ratio|d?gs\d+(mo)?|tb\dms|dff|mortgage\d+us|mcby|\w+quote",
    "spread": r"spreads?|gaps?",
    "level with a rate": r"exchange|annual|saar",
    "balance": r"(trade|account|budget|fiscal) balance|net exports|balance of",
    "slow": r"employ\w*|jobs|payrolls?|payems|hours|population|labou?r|persons|millions?|trillions?|billions?|rate",
    "change": r"growth|change|chg|pch|pca|mom|qoq|m m|q q|spreads?|variation|variacion|variacao|veranderung"
    r"|(month|quarter) on (month|quarter)|a191rl\w+|changes|diff|differences?|delta|dlog|dln|variazion[ei]"
    r"|zmian[ay]|zmena|dynamika|\w*wachstum\w*|croissance|crecimiento|crescimento|crescita"
    r"|mutatie|forandring|degisim\w*|изменени\w+",
    "on the year": r"yoy|y y|y o y|yy|pc1|y on y|year (on|over) year|q on q4|year (ago|earlier)|on the year"
    r"|(12|twelve) months? (percent\w* )?(change|growth|rate)|annual (percent\w* )?(change|growth|rate of change)"
    r"|(same|corresponding) \w+ (of |in )?(the )?(previous|last|preceding) year|year before"
    r"|(previous|preceding|prior|last) year 100|[cs]ppy|r r|rdr|ro[kc]u? poprzedni\w*|poprzedniego roku|me[dz]+irocn\w+"
    r"|ano anterior|(predchadzajuceho|minuleho|predchoziho) rok[au]|anno precedente|annee precedente|предыдущего года"
    r"|vorjahr(es(monat|quartal))?|interanual|glissement annuel|tendenziale|homologa",
    "on the period": r"(previous|preceding|prior|last) (month|quarter|period) 100|(month|quarter|period) before 100"
    r"|vor(monat|quartal) 100|(mes|trimestre) anterior 100|(miesiac|okres) poprzedni 100|poprzedni \w+ 100"
    r"|предыдущему (месяцу|кварталу)",
    "annualised": r"annuali[sz]ed|annual rates?|saar|(q q|qoq|percent) ar|pca|a191rl\w+",
    "log": r"logs?|ln|logarithms?|logged|l(n|og)(gdp|ip|y|emp|sales)\w*",
    "log10": r"log10|log 10",
    "gdp": r"\w*gdp\w*|gross domestic product|routput|pib|bip|pil|bbp|bruttoinlandsprodukt|produit interieur brut"
    r"|produ[ck]?to (interno|interior) bruto|prodotto interno lordo|b1gq|abmi|ihyq|clvm\w+|a191r\w+",
    "part of gdp": r"consumption|households?|government|investment|capital formation|exports?|imports?|inventories"
    r"|deflator|gdpdef|gdpctpi|price index|per (capita|head|hour|worker)|potential|gdppot|gap|(percent|share) of"
    r"|ratio|xdc r|to gdp"
    r"|contributions?|agricultur\w+|manufacturing|construction|services|compensation|taxes|debt|forecasts?|gdpnow"
    r"|(non )?oil|mining|industry|industrial|trade|transport\w*|financ\w+|final sales|domestic demand|pc|percapita"
    r"|consum[oi]|consommation|\w*konsum\w*|hogares|menages|familias|investi\w+|inversion|gfcf|fbcf|pro kopf"
    r"|par habitant|deflat(eur|ore)|deflactor",
    "nominal": r"nominal(es?|i)?|current (prices?|\w* ?dollars|lcu|us)|ngdp(?! r\b)|cp|ybha|corri?entes|correnti"
    r"|courants|en valeur|jeweiligen?|lopende",
}
# Scripts that put no space between words.
_SIGNS = {
    "opinion": "信心|景气|景況|短観|采购经理",
    "activity": "生产|产量|增加值|零售|销售|出口|进口|工资|生産|販売|輸出|賃金|생산|판매|수출",
    "prices": "价格指数|物价|物価|물가",
    "jobless": "失业率|失業率|실업률",
    "rate": "失业率|失業率|실업률|利率",
    "on the period": "上月 100|上期 100",
    "change": "环比|前月比|前期比|전기비|增速|增长",
    "on the year": "同比|上年同|前年同|前年比|전년동",
    "annualised": "年率",
    "deflated": "不变价|可比价|実質|실질",
    "nominal": "现价|名义|名目|명목",
    "gdp": "国内生产总值|国内総生産|국내총생산|ввп",
}
_PATTERNS = {
    topic: re.compile(rf"\b({words})\b" + (f"|{_SIGNS[topic]}" if topic in _SIGNS else ""))
    for topic, words in _WORDS.items()
}


@lru_cache(maxsize=1024)
def topics(*names: str) -> frozenset[str]:
    """The keys of `_WORDS` that the names mention."""
    text = unicodedata.normalize("NFKD", " ".join(names).lower().replace("%", " percent "))
    bare = unicodedata.normalize("NFC", "".join(letter for letter in text if not unicodedata.combining(letter)))
    words = " ".join(re.findall(r"[^\W_]+", bare))
    return frozenset(topic for topic, pattern in _PATTERNS.items() if pattern.search(words))
