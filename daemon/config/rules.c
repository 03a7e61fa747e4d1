/* [rule PANEL/NAME] */
#include "base/memory.h"
#include "config/builder.h"
#include "ini/values.h"

#define SHORTEST_PERIOD (100 * MILLISECOND)

static void read_rule(struct builder *builder, struct section *section,
                      const struct panel_layout *panel, const char *name, struct rule_layout *rule)
{
    struct layout *layout = builder->layout;
    const struct setting *when = section_take(section, "when");
    const struct setting *delay = section_take(section, "for");
    const struct setting *every = section_take(section, "every");
    rule->actions = read_actions(builder, section, "do", panel - layout->panels, NULL);
    if (!section_finish(section))
        return;
    if (!rule->actions)
        refuse_section(section, "the rule does nothing; add a line such as 'do = notify HOT'");
    if (when && every)
        refuse_setting(every, "line %u gives 'when' too; a rule has one of the two", when->line);
    if (!when && !every)
        refuse_section(section, "nothing sets the rule off; add 'when' or 'every'");
    if (delay && !when)
        refuse_setting(delay, "this is how long 'when' must hold; remove the line");
    rule->name = pool_keep(&builder->document->pool, xasprintf("%s/%s", panel->name, name));
    rule->when = read_condition(builder, panel, when, name, NULL);
    rule->delay = value_duration(every ? every : delay, SHORTEST_PERIOD, MAX_DURATION, 0);
}

void build_rule(struct builder *builder, struct section *section)
{
    struct layout *layout = builder->layout;
    const char *name;
    const struct panel_layout *panel = require_section_panel(builder, section, "hot", &name);
    if (panel && !is_fit_name(name))
        refuse_section(section, "this name is unfit; " NAME_RULE);
    else if (layout->rule_count == MAX_RULES)
        refuse_section(section, "more than the limit of %d rules", MAX_RULES);
    else if (panel)
        read_rule(builder, section, panel, name, APPEND(layout->rules, layout->rule_count));
}
