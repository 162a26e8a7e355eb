"""What the words of a label suggest. Words are only one kind of evidence: a label that is not known proves nothing."""

import re
from collections.abc import Collection
from functools import lru_cache
from itertools import takewhile

from measurements.meters.names import fold, pattern

# Phrases that mention a background or a limit without being one.
_ABOUT_BACKGROUND = pattern(
    r"(уч[её]т\w*|поправк\w*|коррекц\w*|вычет\w*|без|минус|над|выше|correct\w*|minus|less|above|without)"
    r" (\w+ )?(фон|background)\w*|(background|bg)[ -](corrected|subtracted)"
)
_WITH_BACKGROUND = pattern(
    r"(\+|\b(с|и|на|вместе с|with|and|plus|incl\w*\.?)) ?(фон(ом|е)?|background|residual)\b"
    r"|\b(фон|background|residual) ?\+"
    r"|фонов\w+ музык\w+|background music|(фон|background)\w* (не|not|is|ниже|учт)\b.*|фон учт\w+"
)
_VERDICT = pattern(
    r"(?<=\S)\W+((превыш\w+|выше|ниже|в пределах|в|above|below|over|within|exceeds)( the)? (п?ду|норм\w*|limit)"
    r"|превышение\W*$)"
)
_OPERATING = r"работ\w*|функционир\w+|включ\w*|вкл|operat\w+|running|working|in use"
_KINDS = [
    (
        "discarded",
        r"\b(брак\w*|забраков\w+|не (учит|учт|счита|засчит|использ)\w*|исключ[её]н\w*|исключить|ошибочн\w+|аннулир\w+"
        r"|не (принят|принима|вош[её]?л|вход)\w*|не в (сч|расч|зач)[её]т|отброш\w+"
        r"|недейств\w+|discard\w*|reject\w*|excluded?|invalid|void|ignored?|(do not|don.t|not) (use|count)\w*)\b",
    ),
    (
        "uncertainty",
        r"неопредел|погрешн|(верхн|нижн)\w+ границ"
        r"|uncertain|доверит|confidence|\bk ?= ?\d|^u[abcр]?\b(?! \w{3})|^±|^\+/-",
    ),
    (
        "aside",
        r"^(величина |значение )?(превыш|поправк|коррекци(?!он)|разност|разниц|запас\b|отклонени|снижени|размах|exceed"
        r"|excess|correction|penalty|adjustment|difference|margin|deviation|headroom|[δ∆] ?l?\b"
        r"|k ?\d?\W*(дб\w?|db\w?)?$)"
        r"|^(температур[аы]?\b|влажност|отн\w*\.? влажн|атм|скорость|ветер\b|temp(erature)?\b|humid"
        r"|wind\b(?! (turbine|farm))|(зав\W+|заводской )(no|n\b|номер)|серийн|serial)"
        r"|собственн\w+ шум\w* (прибор|шумомер|тракт)|self.noise|[°%]|\b(м/с|m/s|[кг]па|[kh]pa|мм рт)",
    ),
    (
        "limit",
        r"\b(пд[ук]|ду|l ?(доп|норм|пду|lim)\w*|доп(?=\W*($|дб|ур|знач))|допуст\w+|допуска\w+|норм[аы]?"
        r"|предел(?!ах|ами)\w*"
        r"|нормат\w+|нормир\w+|санпин|сн ?2|сп ?51|снип|гост (р )?\d+|гигиенич\w+|не более|требован\w+|требуем\w+"
        r"|разреш[её]н[оаы]?|разреш[её]нн\w+|критери\w+|порог(ов\w+)?|пс-?\d\d|limits?|permi(ssible|tted)"
        r"|allow(able|ed)|criteri\w+|guideline|threshold|target|not to exceed|requirement|n[rc][ -]?\d\d)\b",
    ),
    (
        "calibration",
        r"калибр|пистонфон|(провер|контрол)\w+ (чувствит|работоспос|шумомер|прибор|тракт)|calibr|pistonphone"
        r"|^cal\b|\bcal\W*$|(field|sensitivity|drift) check",
    ),
    (
        "summary",
        r"^(итог\w*|всего|(grand )?totals?|overall|average|avg|mean|summary|в среднем|за (весь )?период|за смену)\b"
        r"|\b(среднее|усредн[её]нн\w+|mean|average|avg)\b|\bсредни[йе](\W*$| (знач|ур|по\b|из\b|l|экв|изм|за\b))"
        r"|^сред\.|\bср\. ?(знач|ариф|энерг|ур)|\bl ?a?(eq|экв)?\W{0,2}(ср|сред\w*|avg?|общ|сум)\b"
        r"|^(l\w+ )?(общий|суммарный|total|overall)( ур\w+.*)?\W*$",
    ),
    (
        "derived",
        r"^(l ?a?(eq|экв)|ср)(\W*$|[:,(]| (для|по|за|value|level))|^эквивалентн\w*(\W*$| (знач|ур))"
        r"|\b(оценочн|откорректир|скорректир|корректированн|расч[её]тн(?!\w+ (точ|т\.))|результирующ|привед[её]нн)\w+"
        r"|\b(расч|корр|испр)\b|\(расч[её]т\)|по расч[её]ту"
        r"|\bс (уч[её]том|поправк)|\b(corrected|adjusted|calculated|predicted|rating level)\b",
    ),
    (
        "statistic",
        r"^(sum|сумма|subtotal|max(imum)?|min(imum)?|макс(имум)?|мин(имум)?|median|медиана|ско|std\w*|count|[σ∑]"
        r"|l ?a?[sfi]? ?(max|min|макс|мин))\.?(\W*$|[:,(]| (для|днем|ночью|по|из|of|value|level))"
        r"|^(максимальн|минимальн|наибольш|наименьш)\w*(\W*$| (знач|ур|из))|^(highest|lowest|standard dev)",
    ),
]
_FORMS = [(kind, pattern(source)) for kind, source in _KINDS]
_BACKGROUND = pattern(
    r"\b(l ?a?(eq|экв)? ?)?(фон\d*|фона|фонов\w+)\b|\blф\b|^ф\.?$|\(ф\.?\)|\bостаточн\w+"
    r"|\b(background|residual|l?bg|bkg|bgn|bkgd)\d*\b"
    r"|\bшум\w* помех|\bсобственн\w+ шум\w*"
)
_OFF = pattern(
    rf"\b(выключ(?!ател)\w*|выкл|отключ\w*|откл|останов(лен\w*|е|а)?|заглуш[её]н\w*|обесточ\w+|просто[йе]|стоит"
    rf"|не ?({_OPERATING})"
    r"|без (источник|шум|работ|оборудован)\w*|отсутстви\w+ \w+|до (включ|запуск|пуск)\w*|после остановки"
    r"|(из|вне|до( начала)?|после( окончания| завершения)?|прекращени\w+|перерыв\w* в) работ\w*|нерабоч\w+"
    r"|работ\w* (прекращ|приостанов|оконч|заверш|не вед|не пров)\w+|out of (use|operation|service)"
    r"|off(?![ -](site|peak|ramp|road|street|axis))"
    rf"|stopped|shut ?down|not ({_OPERATING})|(without|no) (the )?(source|plant|noise))\b"
)
_ON = pattern(
    rf"\b({_OPERATING}|рабоч\w+|запущ\w+|нагрузк\w*|холост\w+|с источник\w+|on|load|idle|active|specific|ambient)\b"
)
# A cleaned cell spells "№" as "No", so that is a negation only before an English word.
_NEGATION = pattern(r"\b(не|без|нет|no(?= [a-z]+\b)|not|without)\b")
_PLACE = pattern(
    r"точ(к\w*|ек)\b|\b([кри]?т|м?p|mp|loc|pos|r)\W{0,2}(no ?)?\d|\b(мест\w*|помещ\w+|комнат\w*|кухн\w+|спальн\w+"
    r"|гостин\w+|детск\w+|квартир\w*|кв|каб\w*|коридор\w*|зал\w?|класс\w?|палат\w+|офис\w?|цех\w?|этаж\w*|фасад\w*"
    r"|серверн\w+|при[её]мн[ао][яй]|аудитори\w|столов\w+|мастерск\w+|операторн\w+|холл\w?|склад\w?|подъезд\w?"
    r"|двор\w?|улиц\w|ул|дом\w?|окн\w|балкон\w?|границ\w|площадк\w|территори\w|участ\w+|зон\w|позици\w|пост|адрес"
    r"|сторон\w|пункт\w?|корпус\w?|point|position|location|place|site|room|bedroom|kitchen|lounge|office|hall|floor|fa[cç]ade|garden"
    r"|yard|street|road|house|flat|window|balcony|boundary|receiver|receptor|area|zone|address)\b"
    r"|^(у|в|на|около|возле|перед|рядом|напротив|внутри|снаружи|at|in|near|inside|outside|behind)\b \w"
    r"|^no т\b|\d ?(м|m)\b(?!/)|^(расстояние|высота|distance|height)\b"
)
_REPEAT = pattern(
    r"\b(замер\w?|измерени[ея]|изм|отсч[её]т\w?|повтор\w*|проб\w|опыт\w?|попытк\w|серия|цикл|интервал|наблюдени\w"
    r"|reading|measurement|meas|run|repeat|sample|trial|test|take|перв\w+|втор\w+|трет(ий|ье|ья)|first|second|third)\b"
)
_COUNT = pattern(
    r"\d|\b(i{1,3}|iv|v|[a-dабвг]$|перв\w+|втор\w+|трет\w+|четв\w+|пят\w+|повторн\w+|first|second|third)\b"
)
_NOISE = pattern(r"\b(шум|уров|noise|level)")
_NUMBERED_NOISE = pattern(r"(ambient|specific)( (noise|sound|level))?\W*\d+")
_ORDINAL = pattern(
    r"\W*(no?|l)?\W*(\d{1,4}(\.\d{1,2})?|i{1,3}|iv|vi{0,3})(-?(й|ый|ой|ий|е|ое|я|st|nd|rd|th)|[a-dабвг])?\W*"
)
_MEASURED = pattern(
    r"\b(измер\w+|замер\w+|изм|lизм|факт\w*|результат\w*|measured|actual|results?)\b|^(значени\w|values?)\W*(дб\w?|db\w?)?\W*$"
)
_RESULT = pattern(r"результат|result")
_DAY = pattern(r"\b(день|дн[её]м|дневн\w+|day|daytime)\b|\b0?7([:.]?00)? ?(ч )?([-–—]|до|to) ?23([:.]?00)?\b")
_NIGHT = pattern(r"\b(ночь|ночью|ночн\w+|night\W?time|night)\b|\b23([:.]?00)? ?(ч )?([-–—]|до|to) ?0?7([:.]?00)?\b")
_AROUND_ROLE = pattern(
    r"в|во|для|при|время|период|суток|шум\w*|уров\w+|звука|источник\w*|оборудован\w+|time|period|noise|level|source|plant"
)
_CONDITION = pattern(r"режим|услови|состояни|период|суток|\b(вид|тип)\b|источник|mode|condition|period|source|\btype\b")
_SETTING = pattern(r"скорост|ступен|оборот|нагрузк|мощност|speed|setting|load|power")
_DEGREE = pattern(r"(min(imum)?|max(imum)?|мин(имум)?|макс(имум)?|сред|(минимальн|максимальн|средн)([иы]й|[ая]я))\.?")
_NUMBERS_PLACES = pattern(r"\b(no|номер|number|этаж|floor|квартира|кабинет|кв|room|flat|m)\W*$|^(no|номер) ")
_REMARK = pattern(r"примеч|коммент|замечан|оценка|вывод|соответств|note|remark|comment|verdict|status|статус")
_WEEKDAY = pattern(
    r"(пн|вт|ср|чт|пт|сб|вс|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье"
    r"|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?)\.?"
)
_BELOW_RANGE = pattern(r"(<|≤|ниже|менее|меньше|до \d+$|below|under)(?!.*(норм|п?ду|limit|допуст)).*")
_YES, _NO = pattern(r"да|есть|yes|y|true|истина|[+1vx✓]"), pattern(r"нет|no|n|false|ложь|[-–—0]|")
_COUNTS = pattern(
    r"(уч(итывать|т[её]н\w?|[её]т)|принят\w?|(в )?зач[её]т|в расч[её]т|годен"
    r"|valid|used?|included?|count(ed)?|accepted)\W*"
)
_SOURCE = pattern(r"\b(источник|оборудовани|source|plant)")
_DITTO = pattern(r"то ?же|там же|ditto|same|[-–— ]*(\"|''|»|«|〃|//|”)[-–— ]*")
_COUNTED = re.compile(
    r"(?i)[\s,;(/–—-]*\b((замер|изм\.?|измерение|отсч[её]т|повтор|run|reading) ?(no)? ?\d+"
    r"|\d+(-?[йе])? (замер|измерение))\)?$"
)
_EVENT_DISCARDED = pattern(
    r"\b(?!замер|измерени|результат|отсч|значени|строк|reading|result|measurement|run|row|value|was|был)[^\W\d]{3,} "
    r"(исключ[её]н\w*|не (учт[её]н\w*|учитывал\w+)|excluded|ignored)\b"
)
_OTHER_UNIT = pattern(r"[°%]|\b(м/с|m/s|[кг]па|[kh]pa|мм рт)|температура|влажность|temperature|humidity")
_NO_VALUE = pattern(r"\W*(n/?a|nan|н/д|нет( данных)?|none|no data|#\S+)?\W*")

ROLE_OF_KIND = {
    "discarded": "ignore",
    "aside": "ignore",
    "summary": "total",
    "derived": "total",
    "statistic": "total",
    "off": "background",
}


@lru_cache(maxsize=4096)
def kind_of(label: str) -> str:
    """A role, a key of `ROLE_OF_KIND`, or "" where the words suggest none."""
    text = _VERDICT.sub("", _WITH_BACKGROUND.sub(" ", fold(label).replace("_", " "))).strip()
    kind = next((kind for kind, form in _FORMS if form.search(text)), "")
    if _ABOUT_BACKGROUND.search(text):
        return kind or "derived"
    if kind == "limit" and re.search(fold(r"измерен\w+ и |measured and "), text):
        return ""
    # "Итого с учётом неопределённости" is still a total, and "Вентилятор 50 %" still a reading.
    if kind == "aside" and re.search(r"\d ?[°%]", text) and not re.match(fold("темп|влаж|temp|humid"), text):
        kind = ""
    if kind in {"", "derived"} and _BACKGROUND.search(text):
        return "background"
    return kind or ("off" if _OFF.search(text) else "")


def remark_kind(remark: str) -> str:
    """Beside a reading, "норма" is a verdict and "с учётом фона" a comment; few remarks change its role."""
    kind = kind_of(remark)
    if kind == "background":
        return kind if len(remark.split()) <= 3 and _BACKGROUND.match(fold(remark)) else "off"
    return kind if kind in {"discarded", "calibration", "off"} else ""


def discards_something_named(remark: str) -> bool:
    """Whether what was left out may be an event, as in "помехи исключены", and not the reading."""
    return bool(_EVENT_DISCARDED.search(fold(remark)))


def may_subtract_background(header: str) -> bool:
    return bool(re.search(fold(r"\w ?[-–] ?l?(фон|background|residual|bg)"), fold(header)))


def names_another_unit(label: str) -> bool:
    return bool(_OTHER_UNIT.search(fold(label)))


def says_background(label: str) -> bool:
    return bool(_BACKGROUND.search(fold(label)))


def is_hours(label: str) -> bool:
    """Whether the label's only figures are the hours of the day or the night, and so number nothing."""
    return bool(period_of(label)) and not re.search(r"\d", _DAY.sub("", _NIGHT.sub("", fold(label))))


def period_of(label: str) -> str:
    day, night = (bool(form.search(fold(label).replace("_", " "))) for form in (_DAY, _NIGHT))
    return "" if day == night else "day" if day else "night"


@lru_cache(maxsize=4096)
def is_place(label: str) -> bool:
    return bool(_PLACE.search(fold(label)))


@lru_cache(maxsize=4096)
def is_on(label: str) -> bool:
    return bool(_ON.search(fold(label))) and not _OFF.search(fold(label))


def is_ordinal(label: str) -> bool:
    return bool(_ORDINAL.fullmatch(fold(label)))


@lru_cache(maxsize=4096)
def is_repeat(label: str) -> bool:
    """Whether the label counts repeats: "2", "Замер 2", "2nd reading"."""
    text = re.sub(r"(?<=[^\W\d])(?=\d)", " ", fold(label))
    is_count = _REPEAT.search(text) and (len(text.split()) == 1 or _COUNT.search(text))
    return is_ordinal(label) or bool(is_count and not _RESULT.match(text) and not is_place(label))


def counts_repeats(header: str) -> bool:
    return bool(_REPEAT.search(fold(header)))


def numbers_a_noise(label: str) -> bool:
    """Whether the label is only a kind of noise and a number: "Ambient 2", "Specific noise 1"."""
    return bool(_NUMBERED_NOISE.fullmatch(fold(label)))


def is_measured(label: str) -> bool:
    return bool(_MEASURED.search(fold(label)))


def is_known(label: str) -> bool:
    """Whether the words are those of a reading: a place, a period, a running source or a repeat."""
    return is_place(label) or bool(period_of(label)) or is_on(label) or is_repeat(label)


def speaks_of_noise(label: str) -> bool:
    """Then the label says which noise was measured, even if it names a place too."""
    return bool(_NOISE.search(fold(label)))


def names_a_condition(label: str) -> bool:
    return speaks_of_noise(label) or bool(_CONDITION.search(fold(label)))


def negated(labels: Collection[str]) -> set[str]:
    """The labels that are another with a "no": "без поезда" beside "с поездом"."""

    def stems(text: str) -> set[str]:
        return {word[:5] for word in re.findall(r"[^\W\d]{4,}", text)}

    negations = {label: _NEGATION.search(fold(label)) for label in labels}
    said = set().union(*(stems(fold(label)) for label, found in negations.items() if not found))
    # What is denied must be what another label says: "Комната без окон" does not deny "Комната отдыха".
    denied = {label: fold(label)[found.end() :].strip(" .)") for label, found in negations.items() if found}
    return {label for label, text in denied.items() if stems(text or fold(label)) & said}


def added_to(label: str, other: str) -> str:
    """What the label says after naming the same place as the other: the "ф." of "Т1 ф." beside "Т1" or "Т1 шум"."""
    own, others = (re.findall(r"[^\W\d_]+|\d+", fold(text)) for text in (label, other))
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(own, others, strict=False))))
    is_whole = shared and (shared == len(others) or own[shared - 1].isdigit())
    return " ".join(own[shared:]) if is_whole else ""


def heads_places(header: str) -> bool:
    """Whether the figures below it are numbers or distances: "Квартира №", "Расстояние, м"."""
    return is_place(header) and bool(_NUMBERS_PLACES.search(fold(header)))


def heads_groups(header: str) -> bool:
    return is_place(header) or bool(_CONDITION.search(fold(header)))


def heads_settings(header: str) -> bool:
    return heads_groups(header) or bool(_SETTING.search(fold(header)))


def is_degree(label: str) -> bool:
    """Whether the label may be a machine's setting or a place as well as a statistic: "мин", "средний", "Max"."""
    return bool(_DEGREE.fullmatch(fold(label)))


def heads_remarks(header: str) -> bool:
    return bool(_REMARK.search(fold(header)))


def is_no_value(text: str) -> bool:
    return bool(_NO_VALUE.fullmatch(fold(text)))


def ticks_as_labels(header: str, texts: list[str]) -> list[str] | None:
    """A column of yes and no under "Фон" or "Источник работает", in words; None for any other column."""
    ticks = [bool(_YES.fullmatch(fold(text))) for text in texts]
    if (
        all(ticks)
        or not any(ticks)
        or not all(tick or _NO.fullmatch(fold(t)) for tick, t in zip(ticks, texts, strict=True))
    ):
        return None
    if _COUNTS.fullmatch(fold(header)):
        no = "not counted" if header.isascii() else "не учитывать"
        return ["" if tick else no for tick in ticks]
    on, off = ("on", "off") if header.isascii() else ("вкл.", "выкл.")
    if kind_of(header) in {"background", "off"}:
        return [header.rstrip("?") if tick else on for tick in ticks]
    return [on if tick else off for tick in ticks] if is_on(header) or _SOURCE.search(fold(header)) else None


def without_dittos(texts: list[str]) -> list[str]:
    """Each "то же" or ditto mark as the text that it repeats."""
    said, last = [], ""
    for text in texts:
        said.append(last if _DITTO.fullmatch(fold(text)) else text)
        last = said[-1] or last
    return said


def without_count(label: str) -> str:
    """The "Точка 1" of "Точка 1, замер 2"."""
    return _COUNTED.sub("", label[:200]) or label


def is_below_range(text: str) -> bool:
    return bool(_BELOW_RANGE.fullmatch(fold(text)))


def is_weekday(text: str) -> bool:
    return bool(_WEEKDAY.fullmatch(fold(text)))


@lru_cache(maxsize=4096)
def stem(label: str) -> str:
    """What the labels of a numbered run have in common."""
    return " ".join(re.findall(r"[^\W\d_]+|#", re.sub(r"\d+([.,]\d+)?(-?[^\W\d]{1,2}\b)?", "#", fold(label))))


def place_in(label: str) -> str:
    """The label without what it says of the period, the background and the source's state."""
    kept = []
    for piece in re.split(r"(?<!\d),|,(?!\d)|[();/]| [-–—] |:(?!\d)", label):
        folded = fold(piece)
        spans = [found.span() for form in (_DAY, _NIGHT, _BACKGROUND, _OFF, _ON) for found in form.finditer(folded)]
        if spans and (_OFF.search(folded) or _ON.search(folded)) and not is_place(piece):
            continue
        if spans:
            rest = "".join(" " if any(a <= i < b for a, b in spans) else char for i, char in enumerate(piece))
            piece = " ".join(word for word in rest.split() if not _AROUND_ROLE.fullmatch(fold(word)))
        if piece := piece.strip(" .-–—"):
            kept.append(piece)
    return label if kept and not _says_more(label) else ", ".join(kept)


def _says_more(label: str) -> bool:
    return any(form.search(fold(label)) for form in (_DAY, _NIGHT, _BACKGROUND, _OFF, _ON))
