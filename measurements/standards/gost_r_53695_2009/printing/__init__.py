"""What the protocol prints of one kind of work (9.3)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from measurements.acoustics.rounding import format_given, format_number, round_half_up
from measurements.entry.common.printing import PrintedSession
from measurements.entry.common.printing_tables import Head, PrintTable, as_typed
from measurements.entry.engine.tables import Cell, Row, Table
from measurements.standards.gost_r_53695_2009.calc.result import QUANTITIES, SideFigures, SiteResult, typed
from measurements.standards.gost_r_53695_2009.sheet import tables
from measurements.standards.gost_r_53695_2009.sheet.sides import INTERMEDIATE, SLOTS

LEVELS = ("LAeq", "LAmax", "background", "background_LAmax")
STANDING_REASONS = {
    "background-maximum-missing": "формулы раздела 8 эту величину не используют; результаты рассчитаны без неё.",
}


def session(printed: PrintedSession) -> dict[str, Any]:
    if not printed.result:
        return {}
    result = typed(printed.result)
    sides, around = list(enumerate(result["sides"])), result.get("surroundings")
    runs = [tables.runs("Коррекции и уровни по сторонам в каждом измерении, дБА", *pair) for pair in sides]
    samples = [tables.sample("Средние по выборкам и неопределённость измерений, дБА", *pair) for pair in sides]
    declared = tables.declared(
        "Результаты испытаний, вносимые в техническую документацию, дБА", tables.declared_data(result)
    )
    return {
        "sources": _sources(printed, result),
        "sides": _sides(printed),
        "buildings": PrintTable.of(tables.buildings(around), "brief") if around and around["buildings"] else None,
        "tables": [
            _readings(printed),
            *_references(result["sides"]),
            _by_side(runs),
            replace(_by_side(samples), lines=_quantiles(result["sides"])),
        ],
        "k2": _k2(result, printed.data["sides"]),
        "referenced": any(side["reference"] for side in result["sides"]),
        "ungraded": result["grade"] is None,
        "declared": PrintTable.of(declared, "summary"),
        "upper_bounds": ", ".join(side["name"] for side in result["sides"] if side["upper_bound"]),
        "masked": ", ".join(side["name"] for side in result["sides"] if side.get("maximum_masked")),
        "departures": printed.as_departures(STANDING_REASONS),
    }


def _by_side(parts: Sequence[Table]) -> PrintTable:
    groups = [
        [Row(str(number), [Cell(str(row.label)), *row.cells]) for row in part.rows]
        for number, part in enumerate(parts, 1)
    ]
    return PrintTable(parts[0].caption, [[Head(text) for text in ("Сторона", *parts[0].head)]], groups, kind="slim")


def _references(sides: Sequence[SideFigures]) -> list[PrintTable]:
    """One table for all the sides at which the reference source stood."""
    caption = "Определение K2A по приложению А, дБА"
    parts = {
        side["name"]: tables.reference(caption, index, side["reference"])
        for index, side in enumerate(sides)
        if side["reference"]
    }
    groups = [[Row(f"Сторона {name}", []), *part.rows] for name, part in parts.items()]
    return [replace(PrintTable.of(part, "source-levels"), groups=groups) for part in list(parts.values())[:1]]


def _quantiles(sides: Sequence[SideFigures]) -> list[str]:
    found = {side[name]["n"]: side[name]["t"] for side in sides for name in QUANTITIES if side[name]["t"]}
    listed = "; ".join(f"t = {format_number(t, 3)} при n = {count}" for count, t in sorted(found.items()))
    return [f"Квантиль распределения Стьюдента: {listed}."] if found else []


def _sources(printed: PrintedSession, result: SiteResult) -> PrintTable:
    pairs = zip(printed.data["sources"], result["sources"], strict=True)
    rows = [Row(f"ИШ{row['number']} — {source['name']}", [Cell(str(source["count"]))]) for row, source in pairs]
    total = Row("Всего", [Cell(str(result["source_count"]))], strong=True)
    head = [Head("Источник"), Head("Число, шт.")]
    uncounted = ", ".join(f"ИШ{row['number']}" for row in printed.data["sources"] if "count" not in row)
    lines = [f"Число не указано и принято равным одному: {uncounted}."] if uncounted else []
    return PrintTable("Работающие на стройплощадке источники шума", [head], [[*rows, total]], lines, "machines")


def _in_order(side: dict[str, Any], slots: Sequence[int]) -> list[int]:
    """The indices of a side's points, in the order in which they stand along it."""
    positions = side.get("positions_m") or slots
    return sorted(range(len(slots)), key=lambda place: positions[place])


def _sides(printed: PrintedSession) -> PrintTable:
    rows, confirmed = [], "as_listed" in printed.text and "as_listed" not in printed.data.get("unstated", [])
    for side, facts in zip(printed.case["sides"], printed.data["sides"], strict=True):
        places = [
            f"{side['name']}.{place + 1}{'*' if facts['slots'][place] in INTERMEDIATE else ''}"
            f"\u00a0({format_given(round_half_up(side['positions_m'][place], 2))})"
            for place in (_in_order(side, facts["slots"]) if "positions_m" in side else ())
        ]
        figures = {
            "distance": format_given(side.get("distance_m")),
            "height": format_given(side.get("height_m")),
            "screened": "есть" if side.get("screened") else "нет",
        }
        # A snapshot of release 1.0.0 does not tell a typed figure from a default.
        stated = (
            text if confirmed or key in facts.get("typed", figures) else "не указано" for key, text in figures.items()
        )
        texts = (facts["faces"] or "—", "; ".join(places), *stated)
        rows.append(Row(side["name"], [Cell(text) for text in texts]))
    head = (
        *("Сторона", "Что напротив", "Точки и их положение от середины стороны, м"),
        *("От границы, м", "Высота, м", "Экраны (5.4)"),
    )
    lines = ["Стороны и положения отсчитаны против часовой стрелки."]
    if any(slot in INTERMEDIATE for facts in printed.data["sides"] for slot in facts["slots"]):
        lines[0] += " Знаком * отмечены промежуточные точки (7.1.3)."
    if not confirmed:
        lines.append("Исполнитель не подтвердил эти сведения. То, что он не ввёл, принято по 5.4 и 7.1 стандарта.")
    return PrintTable("Стороны стройплощадки и точки измерений", [[*map(Head, head)]], [rows], lines, "sides")


def _readings(printed: PrintedSession) -> PrintTable:
    groups = []
    for side, facts in zip(printed.case["sides"], printed.data["sides"], strict=True):
        for number, run in enumerate(side["runs"], 1):
            rows = []
            for place in _in_order(side, facts["slots"]):
                own = printed.text.get(f"{facts['prefix']}.r{number * SLOTS + facts['slots'][place]}:minutes")
                levels = [as_typed(run["points"][place].get(key)) for key in LEVELS]
                minutes = (own or printed.text.get("minutes", "—")) if run["points"][place] else "—"
                rows.append(
                    Row(side["name"], [Cell(str(number)), Cell(f"{side['name']}.{place + 1}"), Cell(minutes), *levels])
                )
            groups.append(rows)
    first = [Head(text, down=2) for text in ("Сторона", "Измерение", "Точка", "Время, мин")]
    head = [[*first, Head("Источники работают", 2), Head("Фоновый шум", 2)], [Head("LAeq"), Head("LAmax")] * 2]
    return PrintTable("Измеренные уровни звука в точках, дБА", head, groups, kind="slim readings")


def _k2(result: SiteResult, sides: Sequence[dict[str, Any]]) -> str:
    names: dict[str, list[str]] = {}
    for side, facts in zip(result["sides"], sides, strict=True):
        how = {
            "reference": "определена с образцовым источником шума",
            "given": f"принята по известному значению ({facts.get('k2_origin') or '—'})",
            None: "не определялась и принята равной нулю",
        }
        names.setdefault(how[side["k2_basis"]], []).append(side["name"])
    return "; ".join(
        f"на {'сторонах' if len(found) > 1 else 'стороне'} {', '.join(found)} {text}" for text, found in names.items()
    )
