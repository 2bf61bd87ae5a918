package dev.dunlin.internal.search.query;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.DunlinException;

/** Holds a tree to the limits of a query. The parser checks its own as it reads; this is for those that code has built. */
public final class QueryLimits {
    /** Further than any two positions can be apart, and small enough to add to one. */
    static final int WIDEST_SLOP = 1 << 29;

    /** Each bracket of a text may give a list, a chain within it, and a group around a negation. */
    private static final int MAX_LEVELS = 3 * (Limits.MAX_QUERY_DEPTH + 1);

    private QueryLimits() {}

    /** It allocates nothing, and ends even if the tree has a cycle. */
    public static void check(Query root) {
        check(root, 1, 0, 0);
    }

    /** Takes the number of leaves so far, and returns that with the node's. */
    private static int check(Query node, double enclosing, int depth, int before) {
        if (depth > MAX_LEVELS) {
            throw JsonValue.pastLimit(Limits.MAX_QUERY_DEPTH + " nested brackets");
        }
        checkBoost(node.boost < 0 ? Double.NaN : enclosing * node.boost);
        if (node instanceof Query.Fuzzy fuzzy && (fuzzy.edits < 0 || fuzzy.edits > Limits.MAX_FUZZY_EDITS)) {
            throw JsonValue.pastLimit(Limits.MAX_FUZZY_EDITS + " edits");
        }
        if (node instanceof Query.Text text && (text.slop < 0 || text.slop > WIDEST_SLOP)) {
            throw JsonValue.pastLimit(WIDEST_SLOP + " moves of slop");
        }
        if (node instanceof Query.Leaf leaf && leaf.text.length > Limits.MAX_QUERY_BYTES) {
            throw JsonValue.pastLimit(Limits.MAX_QUERY_BYTES + " bytes");
        }
        if (!(node instanceof Query.Group group) || group.children.isEmpty()) {
            if (before == Limits.MAX_QUERY_CLAUSES) {
                throw JsonValue.pastLimit(Limits.MAX_QUERY_CLAUSES + " clauses");
            }
            return before + 1;
        }
        int leaves = before;
        for (int i = 0; i < group.children.size(); i++) {
            leaves = check(group.children.get(i), enclosing * node.boost, depth + 1, leaves);
        }
        return leaves;
    }

    /** Takes a clause's boost times those around it. */
    public static void checkBoost(double product) {
        if (!(product <= Limits.MAX_QUERY_BOOST)) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "a boost, times those around it, passes the limit of " + Limits.MAX_QUERY_BOOST);
        }
    }
}
