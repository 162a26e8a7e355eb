"""What a column's name means, in English or Russian."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from measurements.meters.quantities import BROADBAND, OCTAVE_CENTRES, band_name, nominal_centre

# Names and patterns alike are folded to these Latin letters, so a name typed in either alphabet matches.
_LOOK_ALIKES = str.maketrans("авеёкмнорстух", "abeekmhopctyx")
_MAX_NAME = 400


def fold(text: str) -> str:
    return text[:_MAX_NAME].lower().translate(_LOOK_ALIKES)


def pattern(source: str) -> re.Pattern[str]:
    return re.compile(source.translate(_LOOK_ALIKES))


_NOT_MEASURED = pattern(
    r"\b(фон(а|ов\w*)?|background|пду|ду|допуст\w*|норм\w*|limit|превыш\w*|поправк\w*|correction|неопредел\w*"
    r"|uncertainty|погрешн\w*|running|cumulative|накопл\w*|prev|histogram|вибр\w*|vibration|peak|пик\w*|percentile"
    r"|экспоз\w*|exposure|мощност\w*|power|threshold|порог)\b|%|\bl\w+ ?[-−] ?l\w+"
)
_MINUTES = pattern(r"[dδ]?t\W+(min|мин)\W*")
_WHEN = pattern(r"\b(time|время|date|дата|count|duration)\b(?! ?weight)")
_UNIT = pattern(r"(?:\b|(?<=\d))(?:db|дб)(?:[ (-]{0,2}(a|c|z|lin|лин))?\b")
_WIDTH = pattern(r"\b1/([13])(?: ?(?:oct|окт)\w*)?|\b(треть ?-?октав\w*|third[ -]octaves?)|\b(?:октав|oct)\w*")
_PERIOD = pattern(r"(?<![\d.,])\d+ ?(?:ms|мс|s|sec|с|сек|m|min|мин|h|ч)\b")
_FREQUENCY = pattern(
    r"(?<![\d.])(\d\d? 000|1 250|1 600|1?2 500|3 150|6 300|\d{1,5}(?:[.,]\d+)?)"
    r" ?(?:(k)(\d{0,2}))? ?(hz|гц)?(?![\w.'\"])"
)
_STATISTIC = r"eq|экв|эк|max|макс|мах|min|мин"
_SYMBOL = pattern(rf"[lл]p?(a|c|z|lin|лин)?(s|f|i)?({_STATISTIC})?(a|c|z)?(s|f|i)?(t)?")
_TAIL = pattern(rf"(a|c|z)(s|f|i)?({_STATISTIC})?|(s|f|i)({_STATISTIC})")
_WORDS = [
    (pattern(r"eq|экв\w*|equivalent"), "statistic", "eq"),
    (pattern(r"max|maximum|макс\w*|мах"), "statistic", "max"),
    (pattern(r"min|minimum|мин|минимал\w*|минимум"), "statistic", "min"),
    (pattern(r"s|slow|медл|медленно"), "speed", "S"),
    (pattern(r"f|fast|быстро?"), "speed", "F"),
    (pattern(r"i|imp|impulse|имп|импульс"), "speed", "I"),
    (pattern(r"a"), "weighting", "A"),
    (pattern(r"c"), "weighting", "C"),
    (pattern(r"z|lin|linear|лин|unweighted"), "weighting", "Z"),
    (pattern(r"уров\w+|ур|levels?|spl|узд|уз|шум\w*|noise"), "subject", "level"),
]
_FILLER = pattern(r"звук\w*|давлен\w*|sound|pressure|continuous|weighted|dt|t|th|sr|hz|гц|band|полос\w*|частот\w*")
_SOUND_LEVEL = pattern(r"уров\w+ звука|sound level|\bl?экв|\bl ?_?(макс|мин)")
_PRESSURE_LEVEL = pattern(r"давлен|\bузд\b")
# The Russian "with" is also the letter of a weighting.
_WITH = re.compile(r"(?<!\w)с(?= ([а-яё]{2,}([оеёыи]м|[ое]й|ми)\b|\d\d?([:.]\d\d)? ?(ч )?до))")
_JOINED = pattern(r"(slow|fast|imp(ulse)?)(?=max|min)|(max|min|макс|мин)(?=slow|fast|imp|медл|быстр)")
_OTHER_QUANTITY = pattern(
    r"\b(running|cumulative|накопл\w*|prev|histogram|вибр\w*|vibration|(l[acz]?)?(peak|pk|пик\w*)|percentile|экспоз\w*"
    r"|exposure|мощност\w*|power|sel|l[acz]?[ew]|lw[acz]|lden|ldn|lex\w*|инфразв\w+)\b|\bl\w+ ?[-−] ?l\w+"
)
_PERCENTILE = pattern(r"\bl[acz]?[sfi]?n?[ _]?(\d\d?)([.,]\d)?\b(?! ?(k|hz|гц))")
_TOKEN = re.compile(
    r"(?i)(?P<band>\d+(?:[.,]\d+)? ?[kк]?(?:hz|гц)|1/[13]\b)|(?P<span>\d+ ?(?:ms|мс|s|с|sec|сек|min|мин|h|ч)\b)"
    r"|[lл]\d\d?\b|[^\W\d_]+|\d+(?:[.,]\d+)?"
)
_OF_BANDS = pattern(r"(треть)?окта\w+|octaves?|среднегеом\w+")
_STATUS = pattern(r"(status|state|flags?|статус|состояние|флаги?|признак|примечани[ея]|notes?)\W*")


@dataclass(frozen=True)
class Name:
    """The parts of a level's name; "" for those it leaves out. `extra` counts the words that were not understood."""

    weighting: str = ""
    speed: str = ""
    statistic: str = ""
    centre: str = ""
    width: str = ""
    bare_number: bool = False
    symbol: bool = False
    implies_a: bool = False
    extra: int = 0
    # The centre if the mark in "8.000" or "8,000" groups thousands.
    if_thousands: str = ""

    @property
    def quantity(self) -> str:
        """The log's name for it, or "" if logs do not keep it."""
        if self.centre:
            kept = self.statistic == "eq" or not (self.statistic or self.speed)
            return band_name(self.centre, self.weighting) if kept else ""
        if not (self.weighting or self.statistic or self.implies_a):
            return ""
        speed = "" if self.statistic == "eq" and self.speed != "I" else self.speed
        name = f"L{self.weighting or 'A'}{speed}{self.statistic}"
        return name if name in BROADBAND else ""


def is_status(text: str) -> bool:
    """Whether a column holds remarks on its rows, among which may be an overload."""
    return bool(_STATUS.fullmatch(fold(text)))


def is_not_measured(text: str) -> bool:
    """Whether a name is that of a limit, a background, a peak or something else that is not the reading."""
    return bool(_NOT_MEASURED.search(fold(text).replace("_", " ")))


@lru_cache(maxsize=4096)
def level_name(text: str) -> Name | None:
    if re.fullmatch(r"-?[0-9]{1,3}[.,][0-9]{1,2}", text) and not nominal_centre(float(text.replace(",", "."))):
        return None
    text = _JOINED.sub(r"\g<0> ", fold(_WITH.sub("with", text[:_MAX_NAME])))
    text = re.sub(r"(?<![\d.])(6|12|31)_([35])(?!\d)", r"\1.\2", text).replace("_", " ")
    if _NOT_MEASURED.search(text) or _MINUTES.fullmatch(text):
        return None
    units = {unit[:1].replace("л", "l").replace("l", "z").upper() for unit in _UNIT.findall(text)}
    implies_a = bool(_SOUND_LEVEL.search(text)) and not _PRESSURE_LEVEL.search(text)
    text = _PERIOD.sub(" ", _UNIT.sub(" ", text))
    width = ""
    if found := _WIDTH.search(text):
        width = "third" if found[1] == "3" or found[2] else "octave"
        text = _WIDTH.sub(" ", text)
    centre, if_thousands, bare = "", "", False
    for found in reversed(list(_FREQUENCY.finditer(text))):
        figure = found[1].replace(" ", "").replace(",", ".")
        hertz = float(f"{figure}.{found[3]}" if found[3] and "." not in figure else figure) * (1000 if found[2] else 1)
        if_thousands = nominal_centre(hertz * 1000) if re.fullmatch(r"\d\d?\.\d{3}", figure) and not found[2] else ""
        centre, bare = nominal_centre(hertz) or if_thousands, not (found[2] or found[4])
        if centre:
            text = f"{text[: found.start()]} {text[found.end() :]}"
            break
        if not bare:
            return None
    parts, symbols, unknown = _parts(re.findall(r"[^\W_]+", text))
    if symbols > 1 or (not centre and _WHEN.search(text)):
        return None
    if not parts.get("statistic") and any(
        re.match(r"l?[acz]?[sfi]?n?\d|l[acz]?[sf]?(e|n|pk|peak)$", w) for w in unknown
    ):
        percentile = symbols or any(word.startswith("l") for word in unknown)
        if percentile or not (units or parts):
            return None
    named = symbols or "subject" in parts or (not unknown and (units or "statistic" in parts))
    if not (named or (centre and (not bare or not unknown or width)) or (units and "statistic" in parts)):
        return None
    # "Уровни звука, дБА, и уровни звукового давления, дБ" above a band does not make it A-weighted.
    by_unit = "" if centre and "" in units else max(units, default="")
    return Name(
        parts.get("weighting") or by_unit,
        parts.get("speed", ""),
        parts.get("statistic", ""),
        centre,
        width if centre else "",
        bare and bool(centre),
        bool(symbols),
        implies_a,
        len(unknown),
        if_thousands,
    )


def _parts(words: list[str]) -> tuple[dict[str, str], int, list[str]]:
    parts: dict[str, str] = {}
    symbols, unknown = set(), []
    pieces: list[str] = []
    for word in words:
        if found := _SYMBOL.fullmatch(word):
            symbols.add(word)
            pieces[:0] = [piece for piece in found.groups() if piece]
        elif found := _TAIL.fullmatch(word):
            pieces += [piece for piece in found.groups() if piece]
        else:
            pieces.append(word)
    for piece in pieces:
        for form, part, value in _WORDS:
            if form.fullmatch(piece):
                parts.setdefault(part, value)
                break
        else:
            if piece == fold("эк"):
                parts.setdefault("statistic", "eq")
            elif not _FILLER.fullmatch(piece):
                unknown.append(piece)
    return parts, len(symbols), unknown


@lru_cache(maxsize=4096)
def split_name(text: str, bands: frozenset[str] = frozenset()) -> tuple[str, str]:
    """The words that name a level, and the rest: "Lэкв дБА" and "Точка 1". Bare numbers among `bands` name bands."""
    text = text[:_MAX_NAME]
    name = level_name(text)
    if name and not name.extra and (not name.bare_number or name.centre in bands):
        return text, ""
    tokens = list(_TOKEN.finditer(text))
    is_part: list[bool] = []
    for token in tokens:
        is_part.append(_is_part_of_name(token, bool(is_part and is_part[-1]), bands))
    rest = list(text)
    for index, token in enumerate(tokens):
        # "в" and "и" join the words of a long name.
        is_between = 0 < index < len(tokens) - 1 and is_part[index - 1] and is_part[index + 1]
        is_part[index] |= is_between and token[0].lower() in {"в", "и", "со", "по", "in", "and"}
        if is_part[index]:
            rest[token.start() : token.end()] = " " * len(token[0])
    left = re.sub(r"[(\[][\W_]*[)\]]", " ", "".join(rest))
    left = " ".join(re.sub(r"\s+[.,;](?=[\s.,;]|$)", " ", left).split()).strip(" ,;:_-–—/").lstrip(". ")
    left = left[1:-1] if re.fullmatch(r"\([^()]*\)", left) else left
    level = " ".join(token[0] for token, found in zip(tokens, is_part, strict=True) if found)
    return (level, left if re.search(r"[^\W_]|[±∑]", left) else "") if level else ("", text)


def _is_part_of_name(token: re.Match[str], follows_one: bool, bands: frozenset[str]) -> bool:
    word = fold(token[0])
    if token["band"] or token["span"]:
        return bool(token["band"]) or follows_one
    if _WITH.match(token.string, token.start()):
        return False
    if word[0].isdigit():
        return nominal_centre(float(word.replace(",", "."))) in bands if word.isascii() else False
    if _SYMBOL.fullmatch(word) or _UNIT.fullmatch(word) or _OF_BANDS.fullmatch(word):
        return True
    is_known = _FILLER.fullmatch(word) or _TAIL.fullmatch(word) or any(form.fullmatch(word) for form, *_rest in _WORDS)
    # Alone, "А" names a point, and "шум" belongs to "фоновый шум".
    return bool(is_known) and (follows_one or (len(word) > 1 and not word.startswith((fold("шум"), "noise"))))


def is_other_quantity(text: str) -> bool:
    """Whether the name is that of a level that logs do not keep, such as a peak or a band's maximum."""
    name = level_name(split_name(text)[0])
    is_unkept = name and (name.symbol or name.centre) and (name.statistic or name.speed) and not name.quantity
    return bool(is_unkept or _OTHER_QUANTITY.search(fold(text).replace("_", " ")))


def percent_in(text: str) -> int | None:
    """The 90 of "LA90"; "L1" may also be the first of several repeats."""
    found = _PERCENTILE.search(fold(text))
    return int(found[1]) if found else None


def settle_bands(names: Sequence[Name | None]) -> list[Name | None]:
    """Drop the numbers that only look like centres: L10 and L50 are percentiles unless they stand in a spectrum."""
    thousands = any(name and name.centre and name.centre == name.if_thousands for name in names)
    names = [
        name and replace(name, centre=(thousands and name.if_thousands) or name.centre, if_thousands="")
        for name in names
    ]
    groups = defaultdict(set)
    for name in names:
        if name and name.centre:
            groups[replace(name, centre="", bare_number=False)].add(name.centre)

    def is_band(name: Name) -> bool:
        centres = groups[replace(name, centre="", bare_number=False)]
        high = {centre for centre in centres if float(centre) >= 100}
        if high <= {"100"} or (len(centres) == 1 and float(name.centre) < 250):
            return False
        return name.centre in OCTAVE_CENTRES or not high <= set(OCTAVE_CENTRES)

    return [None if name and name.bare_number and not is_band(name) else name for name in names]


_ROLES = [
    ("", pattern(r"\bl[acz]?[sfi]?(max|min|peak|pk)|timer|zone|пояс|поверк|калибр|calibr|weight|ovl time|ul time")),
    ("", pattern(r"(доля|share|percent\w*) (of )?(врем|time)")),
    ("overload", pattern(r"overload|перегруз|^ovl?d?$|^over$")),
    ("pause", pattern(r"^paused?\b|^пауза")),
    ("invalid", pattern(r"^invalid|^недейств")),
    ("exclude", pattern(r"^exclu(de|ded|sion)\b|^исключ")),
    ("elapsed", pattern(r"elapsed|от начала|прошло")),
    ("duration", pattern(r"duration|длит|продолж|measure time|run time|время (воздейств|усредн|накопл)")),
    ("duration", pattern(r"(integration|averaging|exposure) time|время интегр|^t ?изм\b")),
    ("duration", pattern(r"^(period|период|length|dt|δt)\W+(s|sec|с|сек|min|мин)\W*$")),
    ("end", pattern(r"\b(end|stop|finish|конец|конца|оконч\w*|стоп)\b|^(to|до|по)$")),
    ("time", pattern(r"\b(time|время|времени|timestamp|datetime|clock|start|begin|начал\w*|старт|zeit|uhrzeit)\b")),
    ("date", pattern(r"\b(date|дата|datum)\b")),
    ("duration", pattern(r"^(interval|интервал)\b")),
    ("time", pattern(r"^(t|from|от)\b(?!.*°)|^seconds$")),
    ("frequency", pattern(r"^(freq|частот|полос|band|октав|среднегеом|cent(re|er) freq|f\b|hz$|гц$)")),
]
_DATE = pattern(r"\b(date|дата)\b")
_CLOCK = pattern(r"\b(time|время)\b")
_HOURS_AND_MINUTES = pattern(r"\b(hh?|hrs?|чч?|час\w*)\W{1,2}(mm|мм|min\w*|мин\w*)\b")
_TIME_UNITS = [
    ("_h", pattern(r"\b(hh?|hrs?|чч?|час\w*):(mm|мм|min|мин)\b")),
    ("_min", pattern(r"(?<!:)\b(mm|мм):(ss|сс)\b")),
    ("_ms", pattern(r"\b(ms|мс)\b")),
    ("_s", pattern(r"\b(s|secs?|seconds|с|сек\w*)\b|measure time")),
    ("_min", pattern(r"\b(mins?|minutes|мин\w*)\b")),
    ("_h", pattern(r"\b(h|hours|ч|час\w*)\b")),
]


def role(text: str) -> str:
    """The meaning of a column that holds no level: one of the mapping's roles, "frequency", or ""."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text[:_MAX_NAME]))
    found = next((name for name, form in _ROLES if form.search(text)), "")
    only_date = _DATE.search(text) and not _CLOCK.search(text)
    unit = next((unit for unit, form in _TIME_UNITS if form.search(text)), "")
    if unit != "_h" and _HOURS_AND_MINUTES.search(text):
        # Under "ч.мин", 1.30 is neither minutes nor a decimal of hours.
        unit = ""
    if found == "end":
        return "end_date" if only_date else "end_time"
    if found == "time":
        return "date" if only_date else f"elapsed{unit}" if unit and (":" not in text or unit == "_min") else "time"
    return found + unit if found in {"duration", "elapsed"} else found
