"""The calendar's words in the languages of the statistical offices, as `plain` spells them."""

from difflib import get_close_matches

from .cells import plain

# English, German, French, Spanish, Portuguese, Italian, Dutch and Turkish, which may be cut to three letters or more.
_MONTHS_AND_THEIR_STARTS = (
    "january januar janner janvier enero janeiro gennaio januari ocak",
    "february februar fevrier febrero fevereiro febbraio februari subat",
    "march marz maerz mrz mars marzo marco maart mrt mart",
    "april avril abril aprile nisan",
    "may mai mayo maio maggio mei mayis",
    "june juni juin junio junho giugno haziran",
    "july juli juillet julio julho luglio temmuz",
    "august aout agosto augustus agustos",
    "september septembre septiembre setembro setiembre settembre eylul",
    "october oktober octobre octubre outubro ottobre ekim",
    "november novembre noviembre novembro kasim",
    "december dezember decembre diciembre dezembro dicembre aralik",
)
# The Nordic languages, Finnish, Estonian, Polish, Czech, Hungarian, Romanian, Russian, Ukrainian and Greek. Their
# abbreviations clash (Finnish "mar" is November), so only those listed count.
_WHOLE_MONTHS = (
    "tammikuu tammi jaanuar styczeń sty leden ianuarie ian январь января янв січень ιανουάριος ιαν",
    "helmikuu helmi veebruar luty lut únor februarie февраль февраля фев февр лютий φεβρουάριος φεβ",
    "marts maaliskuu maalis marzec březen március martie март марта мар березень μάρτιος μαρ",
    "huhtikuu huhti aprill kwiecień kwi duben április aprilie апрель апреля апр квітень απρίλιος απρ",
    "maj toukokuu touko květen május май мая травень μάιος μαι",
    "kesäkuu kesä juuni czerwiec cze červen június iunie iun июнь июня июн червень ιούνιος ιουν",
    "heinäkuu heinä juuli lipiec lip červenec július iulie iul июль июля июл липень ιούλιος ιουλ",
    "augusti ágúst elokuu elo sierpień sie srpen augusztus август августа авг серпень αύγουστος αυγ",
    "syyskuu syys wrzesień wrz září szeptember szept septembrie сентябрь сентября сен сент вересень σεπτέμβριος σεπ",
    "lokakuu loka oktoober październik paź říjen octombrie октябрь октября окт жовтень οκτώβριος οκτ",
    "marraskuu marras listopad lis noiembrie noi ноябрь ноября ноя нояб листопад νοέμβριος νοε",
    "desember des joulukuu joulu detsember grudzień gru prosinec decembrie декабрь декабря дек грудень δεκέμβριος δεκ",
)
# Lithuanian, Latvian, Slovene, Bulgarian and Catalan. Croatian is left out: its "listopad" is October.
_MORE_WHOLE_MONTHS = (
    "sausis janvāris януари gener",
    "vasaris februāris февруари febrer",
    "kovas marec",
    "balandis aprīlis април",
    "gegužė maijs maig",
    "birželis jūnijs junij юни juny",
    "liepa jūlijs julij юли juliol",
    "rugpjūtis augusts avgust",
    "rugsėjis septembris септември setembre",
    "spalis oktobris октомври",
    "lapkritis novembris ноември",
    "gruodis decembris декември desembre",
)
# Indonesian, and contractions.
_OTHER_SPELLINGS = (
    "jany",
    "feby pebruari peb",
    "maret mch",
    "apl",
    "",
    "jne",
    "jly",
    "agt ags agst",
    "spt sbre",
    "obre",
    "nopember nop nbre",
    "dbre",
)
MONTHS = {
    name: month
    for table in (_WHOLE_MONTHS, _MORE_WHOLE_MONTHS, _OTHER_SPELLINGS)
    for month, names in enumerate(table, 1)
    for name in plain(names).split()
} | {
    name[:length]: month
    for month, names in enumerate(_MONTHS_AND_THEIR_STARTS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_LONG_NAMES = [name for names in _MONTHS_AND_THEIR_STARTS if len(name := names.split()[0]) > 5]

ROMAN = {
    numeral: n
    for n, numeral in enumerate(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"], 1)
}
CHINESE = {numeral: n for n, numeral in enumerate([*"一二三四五六七八九十", "十一", "十二"], 1)}

_ORDINALS = (
    "first erstes premier primer primero primeiro primo eerste första første birinci первый α",
    "second zweites deuxième segundo secondo tweede andra andre andet ikinci второй β",
    "third drittes troisième tercer tercero terceiro terzo derde tredje üçüncü третий γ",
    "fourth viertes quatrième cuarto quarto vierde fjärde fjerde dördüncü четвертый δ",
)
ORDINALS = {word: number for number, words in enumerate(_ORDINALS, 1) for word in plain(words).split()}
ORDINAL_ENDINGS = plain("st|nd|rd|th|e|er|ème|de|ste|o|ο|°|do|ro|to|:a|:e|-?й")

QUARTER_WORDS = plain(
    "q|qr|qtr|qrt|quart|quarter|quartal|vj|vierteljahr|t|tr|trim|trimestre|trimestrul|k|kv|kvartal|kvartalet|kw|"
    "kwartaal|kwartał|çeyrek|dönem|neljännes|vuosineljännes|ársfjórðungur|ársfj|čtvrtletí|čtvrt|štvrťrok|negyedév|"
    "ketvirtis|ceturksnis|četrtletje|tromjesečje|кв|квартал|тримесечие|triwulan|quý|τρίμηνο|季度|季|四半期|분기"
)
# What a bulletin calls the figure for a whole or a half year that it prints among the months.
SUMMARY_WORDS = plain(
    r"annual|ann|avg|average|mean|total|sum|year|yearly|ytd|jahr|jahres\w+|durchschnitt|insgesamt|summe|année|annuel|"
    r"moyenne|año|anual|media|promedio|anno|annuo|totale|jaar|totaal|år|helår|årsmedel\w*|årsgjennomsnitt|vuosi|rok|"
    r"yıllık|tahunan|toplam|год|全年|年平均|平均|年計|合計|合计|연간|half|halbjahr|semester|semestre|"
    r"alls|samtals|totalt|i alt|yhteensä|kokku|ogółem|celkem|spolu|összesen|всего|итого|年間|暦年|합계|"
    r"(?:half|h|s|hj) ?0?[12]|[12] ?h|m13|q0?5"
)
# The year before the first of each era of Japan and Taiwan.
ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911, "民国": 1911}


def month_named(word: str) -> int | None:
    """A month's number. A long English name may have a slip of one letter, as `feburary` has."""
    if word not in MONTHS and 4 < len(word) < 11 and word.isalpha():
        word = next(iter(get_close_matches(word, [name for name in _LONG_NAMES if name[0] == word[0]], 1, 0.85)), word)
    return MONTHS.get(word)
