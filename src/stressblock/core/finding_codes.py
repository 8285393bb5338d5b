"""Every finding's code, with its usual severity, meaning and cure."""

# ruff: noqa: E501

from typing import Literal, NamedTuple

Severity = Literal["info", "warning", "error"]
# The one word for each, wherever people read it.
STATUSES = {"ok": "sound", "warning": "doubtful", "rejected": "rejected", "excluded": "excluded"}
SEVERITIES = {"info": "note", "warning": "warning", "error": "error"}


class Code(NamedTuple):
    severity: Severity
    meaning: str
    cure: str
    # YAML for one specimen, and when to use it.
    override: str = ""
    condition: str = "To settle it"


_NONE = "Nothing to do."


def _override(
    key: str, value: str = "", condition: str = "If this is wrong"
) -> tuple[str, str, str]:
    """The cure, the YAML and its condition. Without `value`, the finding itself supplies one."""
    cure = f"{condition}, set `{key}{value and ': ' + value}` under `cleaning` for that specimen."
    return cure, value and f"cleaning: {{{key}: {value}}}", condition


# fmt: off
CODES: dict[str, Code] = {
    # Files
    "file_missing": Code("error", "The sheet names a file that is not there.", "Copy the file into the series folder, or correct `file`."),
    "file_empty": Code("error", "The file has no content.", "Export the test again."),
    "file_unreadable": Code("error", "The file holds no table of numbers that can be read.", "Export the test as delimited text, a workbook or TDMS."),
    "file_too_large": Code("error", "The file is past a limit on size, rows or columns.", "Export fewer channels or readings, or one specimen a file."),
    "file_unused": Code("warning", "No row of the sheet mentions this file.", "Add a row for it, or list it under `ignore` in series.yaml."),
    "file_used_twice": Code("warning", "Two specimens have the same record.", "Correct `file` or `record`, or exclude one row."),
    "file_name_case": Code("info", "The file's name differs from the sheet's in letter case only.", _NONE),
    "number_ambiguous": Code("error", "A number such as 1,234 can be read in two ways.", "Set `decimal` in series.yaml, or type the number without a thousands mark."),
    "number_grouped": Code("info", "A mark was read as a thousands mark, because other numbers show the decimal mark.", "If this is wrong, set `decimal` in series.yaml."),
    "encoding_assumed": Code("info", "The file is not Unicode, so its code page was inferred.", "If names look wrong, set `encoding` in series.yaml; save a sheet as UTF-8."),
    "rows_skipped": Code("info", "Lines that are not readings, or readings without a load, were left out.", _NONE),
    "files_joined": Code("info", "Another device's record was put on the load's times. The message says how, and how surely.", "If it is wrong, give `file_2_offset_s`."),
    "files_not_joined": Code("error", "Two files of one test cannot be put on one clock.", "Export both with their times, or give `file_2_offset_s`."),
    "channel_unused": Code("info", "A channel follows the load but gives no result, or is computed from others.", "To use it, name it under `channels` in series.yaml."),
    "record_not_chosen": Code("error", "The file holds several specimens, or not the one asked for.", "Set `record` in the sheet; `stressblock inspect` lists the records."),
    "header_contradicts_sheet": Code("warning", "The file's header or stress column gives another size than the sheet.", "Check the measurement. The sheet's value was used."),
    # Sheets and settings
    "settings_invalid": Code("error", "config.yaml, series.yaml or decisions.yaml has a mistake.", "Correct the key that the message names."),
    "sheet_missing": Code("error", "A series folder has files but no sheet.", "Run `stressblock draft` on the folder."),
    "sheet_invalid": Code("error", "The sheet cannot be read as a table of specimens.", "Give it one header row, with `specimen` and each column once."),
    "value_invalid": Code("error", "A cell is not a number, has no unit, or is impossible.", "Correct the cell or the column's heading."),
    "value_missing": Code("error", "A value that this kind of specimen needs is empty.", "Fill in the column, or give it under `defaults` in series.yaml."),
    "specimen_duplicate": Code("error", "Two rows of a series have the same name.", "Rename one of them."),
    "specimen_excluded": Code("info", "The sheet or a decision keeps this specimen out of every statistic.", _NONE),
    "decision_stale": Code("warning", "A decision was made on a file that has since changed, so it is not applied.", "Look at the test on the review page, and confirm the decision or undo it."),
    "column_unknown": Code("info", "A column is not one of the product's, and is carried along as text.", "If it is misspelt, correct the heading."),
    "date_ambiguous": Code("info", "Day and month cannot be told apart, so the date stays as typed.", "Write dates as 2024-04-03."),
    "setting_unused": Code("warning", "A setting or a sheet's value had no effect.", "Correct or remove it."),
    # Channels
    "channel_missing": Code("error", "A channel that is needed or named is not in the file.", "Name it under `channels` in series.yaml."),
    "channel_doubtful": Code("warning", "A channel's role is in doubt, so it was not used.", "Put the lines that the message gives in series.yaml."),
    "channels_used": Code("info", "The channels that were taken for each role.", "If this is wrong, name them under `channels` in series.yaml."),
    "unit_missing": Code("error", "A channel has no unit that fits its role.", "Give it under `units` or `scale` in series.yaml."),
    "unit_assumed": Code("info", "A strain without a unit was read as plain strain.", "If this is wrong, give it under `units` in series.yaml."),
    "unit_conflict": Code("warning", "series.yaml and the file give different units.", "Remove the entry, or put it under the specimen's own name to overrule the file."),
    # The timeline
    "too_few_readings": Code("error", "The record has too few readings under load.", "Check the file, the channel and `record`."),
    "rows_cut": Code("info", "Readings outside `first_line` and `last_line` were left out.", _NONE),
    "cut_while_rising": Code("warning", "The record is cut while its load still rises, so its greatest load is left out.", "Move the end of the loading on the review page, or correct `last_line`: it counts the file's lines."),
    "override": Code("info", "What was set under `cleaning` for this specimen, or its series.", _NONE),
    "rows_reversed": Code("info", "The rows run from the test's end to its start, and were turned round.", *_override("reverse", "false")),
    "time_restarts": Code("warning", "The time runs backwards within the record.", *_override("last_line", condition="To keep only the first test")),
    "sign_flipped": Code("info", "Compression is negative in the file, and was made positive.", *_override("sign", "positive")),
    "load_zeroed": Code("info", "The record shows an offset of the load cell, which was subtracted.", *_override("load_zero_kn", "0")),
    "load_zero_doubtful": Code("warning", "A load held at the start may be an offset of the cell, by more than 0.5 % of the strength.", *_override("load_zero_kn", condition="Check the cell's zero. To settle it")),
    "controller_maximum": Code("info", "The peak is the controller's own maximum, a little above the readings.", *_override("controller_maximum", "false")),
    "load_rezeroed": Code("warning", "The load was tared under load, and the lost part was added back.", *_override("repair_steps", "false")),
    "load_noisy": Code("info", "The load was smoothed so that noise does not raise the strength.", *_override("smooth", "false")),
    "load_saturated": Code("warning", "The load stays at one exact value at the top, as at the end of a cell's range.", *_override("failure", "true", "Check the load cell's range. If the plateau is real")),
    "spikes_removed": Code("info", "Single readings far from both neighbours were replaced.", *_override("despike", "false")),
    "channels_skewed": Code("info", "The gauges were logged a reading before or after the load, and were moved into step.", *_override("align", "false")),
    "idle_removed": Code("info", "Idle readings or free travel before the loading were left out.", *_override("first_line")),
    "starts_under_load": Code("info", "The loading starts under a preload, so the curve's foot is extrapolated.", _NONE),
    "earlier_cycles": Code("info", "Load cycles came before the last loading, which is the curve.", *_override("cycles", "envelope")),
    "envelope_taken": Code("info", "Unloading and reloading loops were left out of the curve.", *_override("cycles", "last")),
    "hold": Code("info", "The load was held; the hold has no more weight than any other point.", *_override("remove_creep", condition="To treat the creep the other way")),
    "origin_shifted": Code("info", "Strain counts from where the early straight part meets zero stress.", *_override("origin", "false")),
    "cut_at_failure": Code("info", "Readings after crushing, or of the machine's unloading, were left out.", *_override("last_line")),
    "points_dropped": Code("info", "Points at which the strain does not rise were left out of the curve.", _NONE),
    "no_failure": Code("warning", "The record does not show a failure, so it gives no strength.", *_override("failure", "true", "If the specimen did fail at the greatest load")),
    "failure_doubtful": Code("warning", "The record is read as a failure, but a stopped test could look the same.", *_override("failure", "false", "Check the test's notes. `true` confirms the failure. If it did not fail")),
    "gauge_reversed": Code("info", "A gauge counts the other way from the rest, and was turned round.", *_override("drop_gauges")),
    "gauge_dead": Code("warning", "A gauge does not follow the load, and was left out.", *_override("keep_gauges")),
    "gauge_lost": Code("warning", "A gauge saturated or came off; from there it follows the others.", *_override("keep_gauges")),
    "gauge_off": Code("info", "The gauges were taken off, so later loads have no strain.", _NONE),
    "gauge_rezeroed": Code("info", "A gauge was zeroed, moved or slipped, and the step was taken out.", *_override("repair_steps", "false")),
    "gauge_is_platen": Code("warning", "A strain channel is, or turns into, the platen's travel rescaled, and gives no strain there.", "If it is a real gauge throughout, name it under `channels` or `keep_gauges`.", condition="If it is a real gauge throughout"),
    "gauges_disagree": Code("warning", "The gauges differ widely, as under an eccentric load.", "Check the seating and the ends; use `drop_gauges` for a faulty gauge."),
    "platen_strain": Code("info", "Strain comes from platen travel less the machine's compliance.", *_override("continue_with_platen", "false")),
    # Results
    "not_measured": Code("info", "The test cannot give a value, which is therefore null.", _NONE),
    "second_opinion": Code("warning", "A plainer way gives another value than the corrections explain. The message has both.", "Look at the specimen's figure. Leave out faulty lines or gauges under `cleaning`, or exclude the specimen.", condition="To keep the value that was taken"),
    "readings_sparse": Code("warning", "The readings are too far apart to fix a value. The message has its limits.", "Export the test with more readings, or with the controller's own maximum."),
    "toe_doubtful": Code("warning", "A soft start reaches so far that the modulus depends on whether it is seating.", *_override("toe", condition="Check the ends and the gauges' mounting. To settle it")),
    "result_impossible": Code("error", "A result is physically impossible.", "Check units, sizes and channels. If the file writes thousands as 1.234, set `decimal: \",\"`."),
    "result_implausible": Code("warning", "A result is outside what concrete gives.", "Check the units, sizes and gauge length that the message names.", condition="If the compressometer has a pivot rod"),
    "results_inconsistent": Code("warning", "Reported results contradict each other. They are kept as given.", "Check them against their source."),
    "height_correction": Code("info", "The cylinder is short; the corrected strength has its own column.", _NONE),
    "loading_rate": Code("warning", "The loading rate is outside the range of the standards.", "Check the machine's programme, or set `cylinders.rate_mpa_per_s`."),
    "companion_outlier": Code("warning", "A specimen is far from the others of its mix. It is kept.", "Check it, and give a reason under `exclude` if there is one."),
    "companion_strength": Code("info", "The strength is the mean of companion specimens.", "To use another, fill in `fc_mpa` or `fc_cube_mpa`."),
    "age_doubtful": Code("warning", "An age cannot be read, contradicts the dates, or is missing where companions have one.", "Give `age_days`, or `cast_date` and `test_date` as 2024-03-19."),
    "sizes_missing": Code("warning", "A load is reported without the sizes that make it a strength.", "Fill in `diameter_mm`, or `width_mm` and `depth_mm`."),
    "strength_missing": Code("warning", "There is no cylinder strength, so k1k3 and k3 are null.", "Fill in `fc_mpa`, or give the specimen and its cylinders the same `mix`."),
    "cube_strength_assumed": Code("info", "The cube strength was interpolated between the Eurocode's classes.", "Fill in `fc_cube_mpa`, or add cubes of the same mix."),
    "cylinder_strength_assumed": Code("info", "A member's cylinder strength was interpolated from its cube strength, between the Eurocode's classes.", "Fill in `fc_mpa`, or add cylinders of the same mix."),
    "internal_error": Code("error", "The program failed on this specimen. The others were processed.", "Report it, with the file and the job's log."),
    # C-specimens
    "loads_swapped": Code("warning", "P1 and P2 make sense only the other way round, and were exchanged.", "Name `p1` and `p2` under `channels` in series.yaml."),
    "lever_arm": Code("warning", "Force and moment disagree, as they do with a wrong lever arm.", "Measure a1 and a2 again, from the neutral face, and check the P2 cell."),
    "curves_disagree": Code("warning", "Force and moment disagree in a way that no lever arm explains.", "Check the load cells, the gauges and the deflection channel."),
    "neutral_wander": Code("info", "The neutral face did not stay at zero strain.", "Use the inversion, which corrects for it."),
    "neutral_not_gauged": Code("warning", "The neutral face has no gauge, so it is assumed to stay at zero.", "Name its gauges as `neutral` under `channels`."),
    "deflection_missing": Code("warning", "There is no deflection channel, so the lever arms are not corrected.", "Name it as `deflection` under `channels`."),
    "deflection_doubtful": Code("warning", "The deflection stops following the gauges, so the lever arms are slightly wrong.", "Check the transducer, or leave it out with `drop_gauges`; it is then estimated."),
    "unlogged_step": Code("info", "The specimen crushed some way past the last reading, so the values are lower limits.", "Log faster near failure."),
    "plane_sections": Code("warning", "The mid-depth strain is not halfway between the faces'.", "Check the mid-depth gauges and look for local cracks."),
    "twist": Code("warning", "Paired gauges differ, so the specimen bends about its other axis too.", "Check the alignment of the loads."),
    "differs_from_cylinders": Code("warning", "The flexural modulus is far from the companion cylinders'.", "Check the gauges, the sizes and `mix`."),
    # Laws
    "no_descending_branch": Code("info", "The curve has no descending branch, so no law's falling parameters are identified.", "Test under strain control to measure it."),
    "fit_failed": Code("info", "A law could not be fitted. The others are not affected.", _NONE),
    # The study
    "simulated_data": Code("info", "The data is simulated, or simulated tests were kept apart from real ones or joined to them.", "Draw no conclusion about real concrete from what rests on them."),
    "counted_once": Code("info", "A test is in both the study and the published set, and counts once when pooled.", _NONE),
    "too_few_tests": Code("info", "There are too few tests for the degree, bound or rule that was asked for.", "Add tests, or use the pooled dataset."),
    "datasets_disagree": Code("warning", "The study's tests differ from the published ones beyond their scatter.", "Look for the cause before using pooled results."),
    "test_report": Code("warning", "A test report lacks its logo, or a character that no installed font has.", "Correct `test_report.logo`, or install a font for that script, such as one of Noto's."),
    # Slabs
    "slab_conditions": Code("warning", "The slab tests do not meet a method's conditions.", "Add tests, or use a method whose conditions are met."),
    "slab_failure_mode": Code("warning", "A slab may not have failed in longitudinal shear.", "State `failure_mode` as bond, bending or vertical shear."),
    "slab_load": Code("info", "How the slab's loads were taken.", "Fill in `self_weight_kn` and `slip_load_kn` where they are known."),
    "slab_preload": Code("info", "Slabs were tested without the cyclic preloading of the standard test, or the sheet does not say.", "Fill in `preload_cycles` and `preload_kn`; 0 cycles for none."),
    "slab_check_skipped": Code("info", "A check of a slab design could not be made.", "Give what the message names."),
    "slab_design_fails": Code("warning", "A slab design fails a check.", "Change the design, or prop it."),
}
# fmt: on
