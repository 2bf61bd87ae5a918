package dev.dunlin.internal.search.collect.sort;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.collect.sort.Sorter.Sorted;
import dev.dunlin.internal.search.plan.Evaluation;
import dev.dunlin.internal.search.plan.SeenGroups;
import dev.dunlin.model.SortKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the first hit of each group, in any order of hits. It takes a page of ordinary hits and keeps those of new groups.
 * If they are too few, it searches again without the groups that it has. So every round skips as a plain search does.
 */
public final class Collapse {
    private static final int FIRST_GROWTH = 2;
    private static final int GROWTH = 4;

    /** Past this, a page grows only with the groups that are still wanted. */
    private static final int LARGE_PAGE = 1024;

    private Collapse() {}

    /** Returns the hits, each of which has its group as one more value after those of the keys. */
    public static List<Sorted> firstOfEach(
            Sorter sorter, Evaluation query, List<SortKey> keys, SeenGroups groups, int limit) {
        List<Sorted> firsts = new ArrayList<>();
        for (long page = (long) FIRST_GROWTH * limit; firsts.size() < limit; page *= GROWTH) {
            long most = Math.max(LARGE_PAGE, (long) GROWTH * (limit - firsts.size()));
            page = Math.min(Math.min(page, most), Limits.MAX_HITS);
            List<Sorted> hits = sorter.collector(query, keys, (int) page, null).finish();
            for (int rank = 0; rank < hits.size() && firsts.size() < limit; rank++) {
                query.deadline().step();
                Sorted hit = hits.get(rank);
                Object group = groups.groupOf(hit.document());
                if (groups.add(group)) {
                    List<@Nullable Object> values = new ArrayList<>(hit.values());
                    values.add(group);
                    firsts.add(new Sorted(hit.document(), hit.score(), Collections.unmodifiableList(values)));
                }
            }
            if (hits.size() < page) {
                break;
            }
            query.leaveOut(groups);
        }
        query.leaveOut(null);
        return firsts;
    }
}
