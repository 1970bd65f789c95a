"""One cohort written in many ways, for the command, Python and R to read alike."""

import datetime
import functools

import numpy as np
from helpers import as_csv

N = 60
START = datetime.date(2019, 11, 20)


@functools.cache
def columns():
    random = np.random.default_rng(16)
    dose = random.integers(0, 9, N)
    level = np.round(np.exp(0.2 * dose + random.normal(size=N)), 2)
    limit = random.choice([1.0, 1.5], N)
    low, high = level < limit, level > 9
    days = np.ceil(300 * np.exp(0.1 * dose + 0.5 * random.normal(size=N))).astype(int)
    contact = random.integers(200, 900, N)
    died, seen = days <= contact, np.minimum(days, contact)
    entry = random.integers(0, 200, N)
    value = np.where(low, limit, level)

    def dates(offsets, form):
        return [(START + datetime.timedelta(int(d))).strftime(form) for d in offsets]

    def with_gaps(values, *codes):
        cells = [str(value) for value in values]
        cells[3], cells[17], cells[40] = (*codes, *codes, *codes)[:3]
        return cells

    arm = np.array(["low", "high dose"])[np.arange(N) % 2]
    return {
        "dose": dose,
        "arm": arm,
        "written": np.where(low, np.char.add("<", limit.astype(str)), level.astype(str)),
        "value": value,
        "limit": limit,
        "valueCen": np.where(low, "TRUE", "FALSE"),
        "ND": low.astype(int),
        "ulim": low.astype(int),
        "found": (~low).astype(int),
        "remark": np.where(low, "<", ""),
        "texts": np.where(low, random.choice(["ND", "<LOD", "BDL"], N), level.astype(str)),
        "blanks": np.where(low, "", level.astype(str)),
        "capped": np.where(high, 9, value),
        "side": high.astype(int) - low,
        "both": np.where(
            high, ">9", np.where(low, np.char.add("<", limit.astype(str)), level.astype(str))
        ),
        "days": seen,
        "died": died.astype(int),
        "alive": (~died).astype(int),
        "vital": np.where(died, "Dead", "Alive"),
        "death": np.where(died, days.astype(str), ""),
        "last_contact": np.where(died, seen - 30, seen),
        "start": dates(entry, "%Y%m%d"),
        "end": dates(entry + seen, "%Y%m%d"),
        "calendar": dates(seen, "%Y-%m-%d"),
        "whole": ["no" if row in (3, 17, 40) else "yes" for row in range(N)],
        "dose_gaps": with_gaps(dose, "#N/A", "NULL", ".a"),
        "dose_coded": with_gaps(dose, "-999"),
        "arm_gaps": with_gaps(arm, "NA", "", "#N/A"),
        "arm_coded": with_gaps(arm, "99"),
        "arm_spaced": with_gaps(arm, "high  dose", "high\u00a0dose", "low "),
        "arm_cased": with_gaps(arm, "High Dose", "High Dose", "low"),
        "site": np.arange(N) % 20,
        "site_gaps": with_gaps(np.arange(N) % 20, "NA"),
        "weight": 1 + np.arange(N) % 3,
        "weight_gaps": with_gaps(1 + np.arange(N) % 3, "NA"),
        "died_gaps": with_gaps(died.astype(int), "NA"),
        "days_gaps": with_gaps(seen, "NULL"),
        "days_coded": with_gaps(seen, "9999"),
        "days_negative": with_gaps(seen, "-4", "20", "30"),
        "before": seen - 50,
        "before_wrong": with_gaps(seen - 50, "1200"),
    }


def write_table(path):
    path.write_text(as_csv(**columns()), encoding="utf-8")
    return path


def on_dose(y, **more):
    return "aft", {"y": y, "covariates": ["dose"]} | more


def with_dose(x, **more):
    return "tau", {"x": x, "y": "dose", "method": "oakes"} | more


def by(group, **more):
    return "gehan-test", {"y": "days:died", "by": group} | more


WHOLE = {"where": "whole=yes"}
OMITTED = {"subjects_omitted"}
DOUBTED = {"event_or_censoring"}
LEVEL = on_dose("written")
SURVIVAL = on_dose("days:died")

# A call, one that must give the same numbers, and the warnings that only the first has.
SAME = [
    (on_dose("value:valueCen:below"), LEVEL, set()),
    (on_dose("value:remark:below"), LEVEL, set()),
    (on_dose("value:found=0:below"), LEVEL, set()),
    (on_dose("texts:or-below=limit"), LEVEL, set()),
    (on_dose("blanks:or-below=limit"), LEVEL, set()),
    (with_dose("value:ND:below"), with_dose("written"), set()),
    (with_dose("capped:side=-1:below:side=1:above"), with_dose("both"), set()),
    (on_dose("days:alive:above"), SURVIVAL, set()),
    (on_dose("days:vital=dead"), SURVIVAL, set()),
    (on_dose("death:or-after=last_contact"), SURVIVAL, set()),
    (on_dose("end:died", origin="start"), SURVIVAL, set()),
    (on_dose("calendar:died", origin="2019-11-20"), SURVIVAL, set()),
    (with_dose("end:died", origin="start"), with_dose("days:died"), set()),
    (with_dose("calendar"), with_dose("days"), set()),
    (by("ARM"), by("arm"), set()),
    (on_dose("days:died", covariates=["dose_gaps"]), on_dose("days:died", **WHOLE), OMITTED),
    (
        on_dose("days:died", covariates=["dose_coded"], missing="-999"),
        on_dose("days:died", **WHOLE),
        OMITTED,
    ),
    (on_dose("days:died_gaps"), on_dose("days:died", **WHOLE), OMITTED),
    (on_dose("days_gaps:died"), on_dose("days:died", **WHOLE), OMITTED),
    (on_dose("days_coded:died", missing="days_coded=9999"), on_dose("days:died", **WHOLE), OMITTED),
    (on_dose("written", cluster="site_gaps"), on_dose("written", cluster="site", **WHOLE), OMITTED),
    (
        on_dose("written", weights="weight_gaps"),
        on_dose("written", weights="weight", **WHOLE),
        OMITTED,
    ),
    (by("arm_gaps"), by("arm", **WHOLE), OMITTED),
    (by("arm_coded", missing="99"), by("arm", where="whole!=no"), OMITTED),
    (by("arm_spaced"), by("arm"), set()),
    (
        with_dose("before_wrong..days", drop_invalid=True),
        with_dose("before..days", **WHOLE),
        OMITTED,
    ),
]

# A call, its warning, and the spelling or cause that the message must give.
DOUBTFUL = [
    (on_dose("value:valueCen"), "event_or_censoring", "'value:valueCen:below'"),
    (on_dose("value:ND"), "event_or_censoring", "'value:ND:below'"),
    (on_dose("value:ulim"), "event_or_censoring", "'value:ulim:below'"),
    (on_dose("value:found"), "event_or_censoring", "'value:found=0:below'"),
    (on_dose("days:alive"), "event_or_censoring", "'days:alive=0'"),
    (on_dose("days:vital=Alive"), "event_or_censoring", "is 'Alive' are taken as events"),
    (on_dose("last_contact..death"), "event_or_censoring", "'death:or-after=last_contact'"),
    (on_dose("death:vital=Dead"), "censored_rows_left_out", "'death:or-after=last_contact'"),
    (on_dose("texts", missing="ND,<LOD,BDL"), "censored_rows_left_out", "'texts:or-below=LIMIT'"),
    (on_dose("days_coded:died"), "possible_missing_code", "9999 (rows 4, 18, 41)"),
    (on_dose("written", covariates=["dose_coded"]), "possible_missing_code", "-999"),
    (with_dose("days_negative:died"), "negative_follow_up", "row 4"),
    (on_dose("end:died"), "dates_as_numbers", "origin"),
    (by("arm_cased"), "similar_labels", "'High Dose' and 'high dose'"),
    (with_dose("written", id="site"), "subjects_repeat", "'site'"),
]
