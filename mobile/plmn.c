#include "mobile/phone.h"

#define RETRY_INTERVAL (20 * AIR_SECOND)
/* A search takes some seconds, and must be over within T. */
#define SEARCH_ALLOWANCE (10 * AIR_SECOND)
#define DEFAULT_SEARCH_PERIOD (60 * AIR_MINUTE)
#define LONGEST_SEARCH_PERIOD (8 * (60 * AIR_MINUTE))

enum {
    RANK_HOME = 0,
    RANK_USER = 1,
    RANK_OPERATOR = 100,
    RANK_OTHER = 200,
    ACCESS_TECHNOLOGY_UTRAN = 2, /* TS 27.007 7.3 */
};

/* TS 23.122 4.4.3.1.1; lower is better. */
static int rank_of(const struct mobile *mobile, struct plmn plmn)
{
    const struct card *card = &mobile->card;
    if (plmn_equal(plmn, card_home_plmn(card)))
        return RANK_HOME;
    int place = card_find_plmn(card, EF_PLMNWACT, plmn);
    if (place < 0)
        place = card_find_plmn(card, EF_PLMNSEL, plmn);
    if (place >= 0)
        return RANK_USER + place;
    place = card_find_plmn(card, EF_OPLMNWACT, plmn);
    return place >= 0 ? RANK_OPERATOR + place : RANK_OTHER;
}

/* TS 23.122 annex B: codes 310 to 316 are all one country. */
static bool same_country(struct plmn a, struct plmn b)
{
    const unsigned last_a = a.bytes[1] & 0xfU;
    const unsigned last_b = b.bytes[1] & 0xfU;
    return a.bytes[0] == b.bytes[0] &&
           (last_a == last_b || (a.bytes[0] == 0x13 && last_a <= 6 && last_b <= 6));
}

static bool is_listed_equivalent(const struct plmn_selection *selection, struct plmn plmn)
{
    for (size_t i = 0; i < selection->equivalent_count; i++) {
        if (plmn_equal(selection->equivalents[i], plmn))
            return true;
    }
    return false;
}

static bool are_equivalent(const struct plmn_selection *selection, struct plmn a, struct plmn b)
{
    return plmn_equal(a, b) ||
           (is_listed_equivalent(selection, a) && is_listed_equivalent(selection, b));
}

static bool has_area(const struct area_list *list, struct lai lai)
{
    for (size_t i = 0; i < list->count && i < MAX_FORBIDDEN_AREAS; i++) {
        if (lai_equal(list->areas[i], lai))
            return true;
    }
    return false;
}

static void add_area(struct area_list *list, struct lai lai)
{
    list->areas[list->count++ % MAX_FORBIDDEN_AREAS] = lai;
}

static void remove_area(struct area_list *list, struct lai lai)
{
    for (size_t i = 0; i < MAX_FORBIDDEN_AREAS; i++) {
        if (lai_equal(list->areas[i], lai))
            list->areas[i].lac = LAC_DELETED;
    }
}

static bool is_forbidden(const struct mobile *mobile, struct lai lai)
{
    return has_area(&mobile->plmn.no_roaming, lai) ||
           card_find_plmn(&mobile->card, EF_FPLMN, lai.plmn) >= 0;
}

bool plmn_denies_service(const struct mobile *mobile, struct lai lai)
{
    return !mobile->plmn.user_insists && has_area(&mobile->plmn.no_regional_service, lai);
}

bool plmn_allows(const struct mobile *mobile, struct lai lai)
{
    const struct plmn_selection *selection = &mobile->plmn;
    if (!mm_has_valid_card(mobile) || !selection->has_selected)
        return false;
    if (selection->user_insists)
        return plmn_equal(lai.plmn, selection->selected);
    return are_equivalent(selection, lai.plmn, selection->selected) && !is_forbidden(mobile, lai);
}

static void search(struct mobile *mobile, enum search_purpose purpose)
{
    mobile->plmn.purpose = purpose;
    air_timer_stop(&mobile->plmn.retry_timer);
    stratum_search(mobile);
}

/* The priority to beat: that of the present PLMN, or of a better equivalent in the same country. */
static int rank_in_use(const struct mobile *mobile, struct plmn present)
{
    const struct plmn_selection *selection = &mobile->plmn;
    int best = rank_of(mobile, present);
    for (size_t i = 0; i < selection->equivalent_count; i++) {
        const struct plmn other = selection->equivalents[i];
        const bool counts = same_country(other, present) ||
                            mobile_has_fault(mobile, FAULT_RANKS_FOREIGN_EQUIVALENTS);
        if (counts && are_equivalent(selection, other, present) &&
            !mobile_has_fault(mobile, FAULT_SEARCH_IGNORES_EQUIVALENTS))
            best = (int)min_i64(best, rank_of(mobile, other));
    }
    return best;
}

static void select_plmn(struct plmn_selection *selection, struct plmn plmn)
{
    selection->selected = plmn;
    selection->has_selected = true;
}

/* TS 23.122 4.4.3.1. The cells come strongest first, which orders the PLMNs of no priority. */
static void choose(struct mobile *mobile, const struct rr_found *found, size_t count)
{
    struct plmn_selection *selection = &mobile->plmn;
    const struct plmn registered = card_location(&mobile->card).lai.plmn;
    const bool recovering = selection->purpose == SEARCH_RECOVERY &&
                            !mobile_has_fault(mobile, FAULT_IGNORES_REGISTERED_PLMN);
    int best = RANK_OTHER + 1;
    for (size_t i = 0; i < count; i++) {
        const struct plmn plmn = found[i].lai.plmn;
        int rank = rank_of(mobile, plmn);
        if (mobile_has_fault(mobile, FAULT_SELECTS_LOWEST_PRIORITY))
            rank = RANK_OTHER - rank;
        if (recovering && are_equivalent(selection, plmn, registered))
            rank = plmn_equal(plmn, registered) ? RANK_HOME - 2 : RANK_HOME - 1;
        if (rank < best && !is_forbidden(mobile, found[i].lai)) {
            best = rank;
            select_plmn(selection, plmn);
        }
    }
}

/* TS 23.122 4.4.3.3.1 */
static void choose_higher_priority(struct mobile *mobile, struct plmn present,
                                   const struct rr_found *found, size_t count)
{
    int best = rank_in_use(mobile, present);
    for (size_t i = 0; i < count; i++) {
        const struct plmn plmn = found[i].lai.plmn;
        const int rank = rank_of(mobile, plmn);
        const bool near =
            same_country(plmn, present) || mobile_has_fault(mobile, FAULT_SEARCHES_ACROSS_BORDERS);
        const bool better =
            mobile_has_fault(mobile, FAULT_MOVES_TO_LOWER_PRIORITY) ? rank > best : rank < best;
        if (near && better && !is_forbidden(mobile, found[i].lai)) {
            best = rank;
            select_plmn(&mobile->plmn, plmn);
        }
    }
}

static void add_numeric(struct text *text, struct plmn plmn)
{
    const struct location_text name = plmn_format(plmn);
    text_add(text, "\"%.3s%s\"", name.text, name.text + 4);
}

/* TS 27.007 7.3 */
static void answer_listing(struct mobile *mobile, const struct rr_found *found, size_t count)
{
    const struct rr_serving *serving = stratum_serving(mobile);
    char buffer[400];
    struct text list = TEXT_IN(buffer);
    for (size_t i = 0; i < count; i++) {
        const struct plmn plmn = found[i].lai.plmn;
        size_t first = 0;
        while (!plmn_equal(found[first].lai.plmn, plmn))
            first++;
        if (first < i)
            continue;
        const bool current = serving && serving->suitable && plmn_equal(serving->lai.plmn, plmn);
        const bool forbidden = card_find_plmn(&mobile->card, EF_FPLMN, plmn) >= 0;
        text_add(&list, "(%d,,,", current ? 2 : forbidden ? 3 : 1);
        add_numeric(&list, plmn);
        text_add(&list, "),");
    }
    at_say(mobile, "+COPS: %s,(0,1),(2)", buffer);
    at_finish(mobile, AT_OK);
}

void plmn_search_done(struct mobile *mobile)
{
    struct plmn_selection *selection = &mobile->plmn;
    struct rr_found found[STRATUM_MAX_CELLS];
    const size_t count = stratum_list_cells(mobile, found);
    const struct rr_serving *serving = stratum_serving(mobile);
    const bool in_service = serving && serving->suitable;
    if (in_service && selection->purpose == SEARCH_HIGHER_PRIORITY)
        choose_higher_priority(mobile, serving->lai.plmn, found, count);
    else if (!selection->manual && (!in_service || selection->purpose == SEARCH_BEST))
        choose(mobile, found, count);
    if (selection->listing)
        answer_listing(mobile, found, count);
    selection->listing = false;
    selection->purpose = SEARCH_RECOVERY;

    stratum_select_cell(mobile);
    serving = stratum_serving(mobile);
    if (!serving || (!serving->suitable && mm_has_valid_card(mobile)))
        air_timer_start(&selection->retry_timer, RETRY_INTERVAL);
}

void plmn_service_lost(struct mobile *mobile)
{
    search(mobile, mobile->plmn.purpose == SEARCH_BEST ? SEARCH_BEST : SEARCH_RECOVERY);
}

static void on_retry(void *context)
{
    struct mobile *mobile = context;
    const struct rr_serving *serving = stratum_serving(mobile);
    if (!serving || !serving->suitable)
        search(mobile, SEARCH_RECOVERY);
}

/* TS 23.122 4.4.3.3.1: the card gives T in steps of six minutes, and 0 means never. */
static air_time search_period(const struct mobile *mobile)
{
    const air_time stored = mobile->card.files[EF_HPPLMN][0] * (6 * AIR_MINUTE);
    const air_time period = stored <= LONGEST_SEARCH_PERIOD ? stored : DEFAULT_SEARCH_PERIOD;
    if (period == 0 || !mobile->params.features.minimum_search_timer ||
        mobile_has_fault(mobile, FAULT_IGNORES_MINIMUM_SEARCH_TIMER))
        return period;
    return max_i64(period,
                   card_nas_setting(&mobile->card, NAS_MINIMUM_SEARCH_MINUTES) * AIR_MINUTE);
}

static void start_periodic_timer(struct mobile *mobile, air_time sooner)
{
    const air_time period = search_period(mobile);
    if (period > 0)
        air_timer_start(&mobile->plmn.periodic_timer,
                        mobile_timer_value(mobile, TIMER_T, period - sooner));
}

static void on_periodic(void *context)
{
    struct mobile *mobile = context;
    const struct rr_serving *serving = stratum_serving(mobile);
    if (!mobile_has_fault(mobile, FAULT_SEARCHES_ONLY_ONCE))
        start_periodic_timer(mobile, 0);
    if (mobile->plmn.manual && !mobile_has_fault(mobile, FAULT_SEARCHES_IN_MANUAL_MODE))
        return;
    if (serving && serving->suitable && rank_of(mobile, serving->lai.plmn) != RANK_HOME)
        search(mobile, SEARCH_HIGHER_PRIORITY);
}

void plmn_init(struct mobile *mobile)
{
    air_timer_init(&mobile->plmn.retry_timer, mobile->clock, on_retry, mobile);
    air_timer_init(&mobile->plmn.periodic_timer, mobile->clock, on_periodic, mobile);
}

/* TS 24.008 4.4.1 */
static void forget_areas(struct mobile *mobile)
{
    struct plmn_selection *selection = &mobile->plmn;
    const bool card_moved = selection->had_card != mobile->card_inserted;
    selection->had_card = mobile->card_inserted;
    if (mobile_has_fault(mobile,
                         card_moved ? FAULT_KEEPS_AREAS_WITHOUT_CARD : FAULT_KEEPS_AREAS_WHEN_OFF))
        return;
    selection->no_roaming.count = 0;
    selection->no_regional_service.count = 0;
}

void plmn_start(struct mobile *mobile)
{
    struct plmn_selection *selection = &mobile->plmn;
    if (mobile->params.features.starts_automatic ||
        mobile_has_fault(mobile, FAULT_FORGETS_MANUAL_MODE))
        selection->manual = false;
    selection->selected = card_location(&mobile->card).lai.plmn;
    selection->has_selected = selection->manual;
    selection->user_insists = false;
    forget_areas(mobile);
    if (!mobile->card_inserted)
        plmn_forget_equivalents(mobile);
    start_periodic_timer(mobile, SEARCH_ALLOWANCE);
    search(mobile, SEARCH_RECOVERY);
}

void plmn_stop(struct mobile *mobile)
{
    air_timer_stop(&mobile->plmn.retry_timer);
    air_timer_stop(&mobile->plmn.periodic_timer);
    mobile->plmn.listing = false;
}

void plmn_select_automatically(struct mobile *mobile)
{
    const bool was_manual = mobile->plmn.manual;
    mobile->plmn.manual = false;
    mobile->plmn.user_insists = false;
    if (mobile->running && was_manual)
        search(mobile, SEARCH_BEST);
}

void plmn_select_manually(struct mobile *mobile, struct plmn plmn)
{
    struct plmn_selection *selection = &mobile->plmn;
    const struct rr_serving *serving = stratum_serving(mobile);
    selection->manual = true;
    select_plmn(selection, plmn);
    /* A periodic search that has begun must not overrule the user. */
    selection->purpose = SEARCH_BEST;
    const bool served = serving && serving->suitable && !plmn_denies_service(mobile, serving->lai);
    if (!mobile->running || (served && plmn_equal(serving->lai.plmn, plmn)))
        return;
    selection->user_insists = true;
    search(mobile, SEARCH_BEST);
}

void plmn_report_selection(struct mobile *mobile)
{
    const struct rr_serving *serving = stratum_serving(mobile);
    char buffer[32];
    struct text line = TEXT_IN(buffer);
    if (mm_is_updated_here(mobile)) {
        text_add(&line, ",2,");
        add_numeric(&line, serving->lai.plmn);
        if (stratum_is_umts(mobile))
            text_add(&line, ",%d", ACCESS_TECHNOLOGY_UTRAN);
    }
    at_say(mobile, "+COPS: %d%s", mobile->plmn.manual, buffer);
}

bool plmn_list(struct mobile *mobile)
{
    mobile->plmn.listing = mobile->running;
    if (mobile->running)
        search(mobile, mobile->plmn.purpose);
    return mobile->running;
}

void plmn_forget_equivalents(struct mobile *mobile)
{
    mobile->plmn.equivalent_count = 0;
}

void plmn_registered(struct mobile *mobile, struct lai lai, const char *equivalents)
{
    struct plmn_selection *selection = &mobile->plmn;
    application_note_registration(mobile);
    card_set_forbidden(&mobile->card, lai.plmn, false);
    selection->selected = lai.plmn;
    selection->user_insists = false;
    remove_area(&selection->no_roaming, lai);
    remove_area(&selection->no_regional_service, lai);

    selection->equivalents[0] = lai.plmn;
    selection->equivalent_count = 1;
    struct plmn plmn;
    while (selection->equivalent_count < MAX_EQUIVALENT_PLMNS &&
           (equivalents = plmn_parse(equivalents + (*equivalents == ','), &plmn))) {
        if (card_find_plmn(&mobile->card, EF_FPLMN, plmn) < 0)
            selection->equivalents[selection->equivalent_count++] = plmn;
    }
}

void plmn_forbid(struct mobile *mobile, struct plmn plmn)
{
    /* TS 23.122 3.1: the home PLMN is never put on the list. */
    if (rank_of(mobile, plmn) != RANK_HOME)
        card_set_forbidden(&mobile->card, plmn, true);
    mobile->plmn.user_insists = false;
    mobile->plmn.purpose = SEARCH_BEST;
}

void plmn_deny_service(struct mobile *mobile, struct lai lai)
{
    add_area(&mobile->plmn.no_regional_service, lai);
    mobile->plmn.user_insists = false;
}

void plmn_forbid_area(struct mobile *mobile, struct lai lai, bool choose_plmn_afresh)
{
    struct plmn_selection *selection = &mobile->plmn;
    add_area(&selection->no_roaming, lai);
    selection->user_insists = false;
    if (choose_plmn_afresh && !selection->manual) {
        selection->has_selected = false;
        selection->purpose = SEARCH_BEST;
    }
}
