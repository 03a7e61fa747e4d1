#include "expression/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/instant.h"
#include "base/memory.h"

#define MOST_TIME (20 * MILLISECOND)
#define MOST_MEMORY_KIB 1024
#define STEPS_BETWEEN_LOOKS 32
#define LONG_SCAN 1024 /* bytes */

struct pattern {
    pcre2_code *code;
};

static const char *describe(int error, PCRE2_UCHAR text[static 128])
{
    pcre2_get_error_message(error, text, 128);
    return (const char *)text;
}

/* \X+ is one step, which the limit cannot interrupt, and on a run of flags takes minutes. */
static bool has_grapheme_escape(const char *text)
{
    for (const char *at = text; (at = strchr(at, '\\')) && at[1]; at += 2)
        if (at[1] == 'X')
            return true;
    return false;
}

struct pattern *pattern_compile(const char *text, struct cause *cause)
{
    if (has_grapheme_escape(text)) {
        refuse(cause, "\\X could hold up the panel; write . for any character");
        return NULL;
    }
    int error;
    PCRE2_SIZE offset;
    PCRE2_UCHAR words[128];
    uint32_t groups = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED,
                                     PCRE2_UTF | PCRE2_NEVER_BACKSLASH_C | PCRE2_AUTO_CALLOUT,
                                     &error, &offset, NULL);
    if (!code) {
        refuse(cause, "%s, at byte %zu; put \\ before a ( [ * + or ? that stands for itself",
               describe(error, words), (size_t)offset);
        return NULL;
    }
    pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &groups);
    if (!groups) {
        pcre2_code_free(code);
        refuse(cause, "put ( ) round the part to take, as in volts=([\\d.]+)");
        return NULL;
    }
    struct pattern *pattern = xcalloc(1, sizeof *pattern);
    pattern->code = code;
    return pattern;
}

void pattern_free(struct pattern *pattern)
{
    if (pattern)
        pcre2_code_free(pattern->code);
    free(pattern);
}

struct effort {
    unsigned steps;
    size_t position;
    int64_t deadline; /* in the thread's processor time; 0 until the first look */
};

/*
 * PCRE2's own match limit starts again at each place in the text, and does not count a scan such
 * as \d+, so (\d+)[xy] could take minutes within it. Processor time counts everything, and does
 * not depend on how busy the machine is.
 */
static int limit_time(pcre2_callout_block *step, void *context)
{
    struct effort *effort = context;
    bool has_scanned = step->current_position > effort->position + LONG_SCAN;
    effort->position = step->current_position;
    if (++effort->steps % STEPS_BETWEEN_LOOKS && !has_scanned)
        return 0;
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    int64_t used = time.tv_sec * SECOND + time.tv_nsec / 1000;
    effort->deadline = effort->deadline ? effort->deadline : used + MOST_TIME;
    return used > effort->deadline ? PCRE2_ERROR_MATCHLIMIT : 0;
}

int pattern_extract(const struct pattern *pattern, const char *text, char **group,
                    struct cause *cause)
{
    struct effort effort = {0};
    pcre2_match_context *limits = allocated(pcre2_match_context_create(NULL));
    pcre2_match_data *match = allocated(pcre2_match_data_create(2, NULL));
    pcre2_set_callout(limits, limit_time, &effort);
    pcre2_set_heap_limit(limits, MOST_MEMORY_KIB);
    int result = pcre2_match(pattern->code, (PCRE2_SPTR)text, strlen(text), 0, 0, match, limits);
    const PCRE2_SIZE *span = pcre2_get_ovector_pointer(match) + 2;
    bool has_group = result >= 0 && result != 1 && span[0] != PCRE2_UNSET;
    *group = has_group ? allocated(strndup(text + span[0], span[1] - span[0])) : NULL;
    pcre2_match_data_free(match);
    pcre2_match_context_free(limits);
    if (result >= 0 || result == PCRE2_ERROR_NOMATCH)
        return 0;
    PCRE2_UCHAR words[128];
    return refuse(cause,
                  "the pattern gave up (%s); start it with ^ or a fixed word, and repeat "
                  "no repeat",
                  describe(result, words));
}
