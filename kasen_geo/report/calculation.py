"""The 計算書 of one structure."""

from collections.abc import Iterator

from kasen_geo.guideline.terms import Motion, StructureType
from kasen_geo.report import checks, conditions, liquefaction, loads, sites, sketches, sources
from kasen_geo.report.dossier import Dossier, Section
from kasen_geo.report.html import rendered
from kasen_geo.report.levees import checked_section, deformed_section
from kasen_geo.report.rows import Row, by, loaded
from kasen_geo.report.words import Words
from kasen_geo.report.working import Printer
from kasen_geo.structures.levee.drawing import DEFORMED_SECTION
from kasen_geo.structures.schedule import SCHEDULE
from kasen_geo.structures.sketch import SKETCH


def calculation(dossier: Dossier, has_summary: bool = True) -> str:
    words, structure = Words(dossier.language), dossier.structure
    numbered = checks.numbered(dossier.checks, words)
    first = checks.leading(numbered, {section.row["reach"] for section in dossier.sections})
    formulas = list(sources.formulas_for(structure, dossier.formulas, bool(first)))
    printer = Printer(words, sources.grades(formulas))
    worked = list(checks.worked(numbered, first, printer, structure["type"]))
    stored = [figure for section in dossier.sections for figure in section.figures]
    return rendered(
        "calculation.html",
        words,
        dossier._asdict(),
        has_summary=has_summary,
        checks=numbered,
        motions=[motion for motion in Motion if any(check["motion"] == motion for check in numbered)],
        inputs=list(conditions.inputs(dossier.conditions, words)),
        grounds=[_ground(section, printer, words) for section in dossier.sections],
        shakings=list(_shakings(dossier.sections, words)),
        schedules=[loaded(figure["data"]) for figure in stored if figure["kind"] == SCHEDULE],
        loads=list(loads.gathered(worked)),
        main_working=worked[: len(first)],
        other_working=worked[len(first) :],
        pictures=[
            {**section.row, "caption": caption, "svg": svg}
            for section in dossier.sections
            for caption, svg in _pictures(section, structure, words)
        ],
        notes=sources.notes(dossier.assumptions),
        constants=list(sources.constants(dossier.assumptions, dossier.run.get("options", "{}"), words)),
        formulas=formulas,
        legend=printer.legend,
    )


def _ground(section: Section, printer: Printer, words: Words) -> Row:
    """With the slice of the least FL worked through."""
    judged = section.site_liquefaction
    known = [piece for piece in judged if None not in (piece["fl"], piece["rl_form"])]
    least = min(known, key=lambda piece: piece["fl"], default=None)
    return {
        **section._asdict(),
        "log": sites.boring_log(section, words) if section.borehole_layers else None,
        "by_motion": by(judged, "motion"),
        "least": least,
        "lines": list(printer.lines(liquefaction.steps_of(least), ["liquefaction"])) if least else [],
        "formulas": liquefaction.formulas(least["rl_form"]) if least else {},
    }


def _shakings(sections: list[Section], words: Words) -> Iterator[Row]:
    """Once for each zone and set of ground types."""
    for own in by(({**one.row, "section": one} for one in sections if one.motions), "zone", "ground_types"):
        section = own[0]["section"]
        yield {**section._asdict(), "figure": sites.spectra(section.spectra, words) if section.spectra else None}


def _pictures(section: Section, structure: Row, words: Words) -> Iterator[tuple[str, str]]:
    """Captions, and their SVG."""
    kinds = {figure["kind"] for figure in section.figures}
    if structure["type"] == StructureType.LEVEE and section.surfaces and DEFORMED_SECTION not in kinds:
        data = checked_section(section.surfaces[0], section.row)
        yield words("Cross-section", "横断図"), sketches.drawn(data, words)
    for figure in section.figures:
        data, motion = figure["data"], figure["motion"]
        if figure["kind"] == SKETCH:
            yield sketches.caption_of(figure, words), sketches.drawn(data, words)
        elif figure["kind"] == DEFORMED_SECTION:
            caption = words(f"Deformed section, {motion}", f"変形図（{motion}）")
            yield caption, deformed_section(data, section.row, "", words.language)
