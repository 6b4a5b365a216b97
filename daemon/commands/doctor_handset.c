/* `doctor`, for the handset: runs scripts/lib/doctor.lua on the bench, and prints what it finds. */
#include <errno.h>
#include <limits.h>
#include <string.h>

#include "daemon/bench.h"
#include "daemon/commands/doctor.h"

/* The doctor measures the level for itself, and has already said how the radio is tuned. */
static bool is_worth_a_remark(const struct record *record)
{
    const char *kind = record->note.kind;
    return !record->note.quiet && strcmp(kind, "level") != 0 && strcmp(kind, "tuning") != 0;
}

static void on_record(void *context, const struct record *record)
{
    struct examination *examination = context;
    if (record->type == RECORD_NOTE && strcmp(record->note.kind, "ok") == 0)
        doctor_report(examination, true, "%s", record->note.text);
    else if (record->type == RECORD_NOTE && is_worth_a_remark(record))
        doctor_remark("%s", record->note.text);
    else if (record->type == RECORD_CASE_END && record->end.verdict != VERDICT_PASS)
        doctor_report(examination, false, "%s: %s", record->end.step, record->end.reason);
}

int doctor_examine_handset(struct examination *examination, struct error *error)
{
    char scripts[PATH_MAX];
    if (catalogue_find_scripts(scripts, sizeof(scripts), error) < 0)
        return -EINVAL;
    const struct bench_params params = {
        .config = examination->config,
        .scripts = scripts,
        .seed = 1,
        .sink = {on_record, examination},
    };
    struct error reason;
    struct bench *bench = bench_create(examination->loop, &params, &reason);
    if (bench)
        bench_run_doctor(bench);
    else
        doctor_report(examination, false, "%s", reason.text);
    bench_destroy(bench);
    return loop_interrupted(examination->loop) ? error_set(error, "interrupted") : 0;
}
