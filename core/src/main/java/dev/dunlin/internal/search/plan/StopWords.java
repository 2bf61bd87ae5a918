package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.query.Query.Role;

/**
 * Lets a required word be missing from the fields that could not have kept it. Where only some fields drop "for",
 * {@code +library +for} becomes {@code +library +(for OR library in a field that drops it)}. So a title "library for
 * python" is found, and {@code +vitamin +a} still does not find the name "vitamin c".
 */
final class StopWords {
    private StopWords() {}

    /** Returns an analyzer's bit in {@link Plan#droppedBy}. */
    static long bit(String analyzer, Planning planning) {
        return 1L << planning.snapshot.schema().numberOf(analyzer);
    }

    /** Returns whether a group requires a word that only some fields drop. */
    static boolean areRequiredIn(GroupPlan group) {
        for (int i = 0; i < group.children.size(); i++) {
            if (group.children.get(i).role == Role.REQUIRED && group.children.get(i).droppedBy != 0) {
                return true;
            }
        }
        return false;
    }

    /** Words that the same analyzers drop share one alternative. */
    static void relax(GroupPlan group, Planning planning) {
        for (int i = 0; i < group.children.size(); i++) {
            long analyzers = group.children.get(i).droppedBy;
            if (analyzers == 0 || group.children.get(i).role != Role.REQUIRED) {
                continue;
            }
            GroupPlan neighbours = planning.group();
            collect(group, analyzers, neighbours, planning);
            if (neighbours.children.isEmpty()) {
                continue;
            }
            GroupPlan words = planning.group();
            for (int later = i; later < group.children.size(); later++) {
                Plan word = group.children.get(later);
                if (word.droppedBy == analyzers && word.role == Role.REQUIRED) {
                    words.children.add(group.children.remove(later--));
                }
            }
            Plan either = planning.either(words, planning.flat(neighbours, 0));
            either.role = Role.REQUIRED;
            group.children.add(i, either);
        }
    }

    /** Adds what a plan looks for in the fields of some analyzers. Each part keeps its role, within a group of its own. */
    private static void collect(Plan plan, long analyzers, GroupPlan found, Planning planning) {
        if (plan.role == Role.EXCLUDED) {
            return;
        }
        if (plan.analyzer == null) {
            GroupPlan group = plan.asGroup(false);
            for (int i = 0; group != null && i < group.children.size(); i++) {
                collect(group.children.get(i), analyzers, found, planning);
            }
        } else if ((bit(plan.analyzer, planning) & analyzers) != 0) {
            found.children.add(planning.group().add(plan.role, plan));
        }
    }
}
