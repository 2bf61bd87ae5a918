package dev.dunlin.internal.search;

import dev.dunlin.internal.match.Matches;
import dev.dunlin.internal.query.Clause;
import dev.dunlin.internal.scoring.LengthCode;
import dev.dunlin.internal.util.Blocks;
import dev.dunlin.model.Explanation;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Explains a score by running each leaf of the plan on the one document, with the code that scored it. */
final class Explainer {
    private static final String SUM = "sum of";

    /** Ends the description of a vector, which is rounded as a whole. */
    static final String INNER_PRODUCT = ", inner product of";

    private final Evaluation evaluation;
    private final int[] lengthCode = new int[Blocks.BUFFER];
    private int segment;
    private int document;

    Explainer(Evaluation evaluation) {
        this.evaluation = evaluation;
    }

    Explanation explain(Plan plan, int number) {
        segment = evaluation.snapshot().segmentOf(number);
        document = number - evaluation.snapshot().base(segment);
        return single(SUM, Objects.requireNonNull(shares(plan)));
    }

    /** Returns what each scoring clause adds, or null if the plan does not match. */
    private @Nullable List<Explanation> shares(Plan plan) {
        evaluation.deadline().step();
        return plan.kind == Plan.Kind.GROUP ? sharesOfGroup(plan) : sharesOfLeaf(plan);
    }

    private @Nullable List<Explanation> sharesOfGroup(Plan group) {
        List<Explanation> parts = new ArrayList<>();
        boolean matches = false;
        for (Plan child : group.children) {
            List<Explanation> shares = shares(child);
            if (child.role == (shares == null ? Clause.Role.REQUIRED : Clause.Role.EXCLUDED)) {
                return null;
            }
            if (shares != null) {
                matches = true;
                parts.addAll(shares);
            }
        }
        if (!matches) {
            return null;
        }
        return group.description == null ? parts : List.of(sum(group.description + ", " + SUM, parts));
    }

    private @Nullable List<Explanation> sharesOfLeaf(Plan leaf) {
        Matches matches = matchesOf(leaf);
        if (matches == null) {
            return null;
        }
        if (leaf.description == null) {
            return List.of();
        }
        if (leaf.kind == Plan.Kind.VECTOR) {
            return List.of(new Explanation((float) matches.scores[0], leaf.description, products(leaf)));
        }
        String how = leaf.kind == Plan.Kind.WORDS && leaf.weight > 0 ? bm25(leaf, matches.frequency()) : "its boost";
        return List.of(new Explanation((float) matches.scores[0], leaf.description + ", " + how, List.of()));
    }

    private List<Explanation> products(Plan vector) {
        List<Explanation> products = new ArrayList<>();
        for (Plan term : vector.children) {
            Matches matches = matchesOf(term);
            if (matches != null) {
                int stored = matches.occurrences();
                String how = ", query weight " + brief((float) term.vectorWeight) + " times weight "
                        + vector.sparse.shown(stored);
                float product = (float) (stored / vector.sparse.unitsInOne() * term.vectorWeight);
                products.add(new Explanation(product, term.description + how, List.of()));
            }
        }
        return products;
    }

    /** Returns the document as the one match of a leaf, or null if it is none. */
    private @Nullable Matches matchesOf(Plan leaf) {
        Matches matches = evaluation.matches(leaf, segment, true);
        if (matches == null) {
            return null;
        }
        matches.propose(document, document + 1);
        matches.confirm();
        return matches.count() == 0 ? null : matches;
    }

    private String bm25(Plan leaf, float frequency) {
        FieldStatistics field = Objects.requireNonNull(leaf.field);
        Objects.requireNonNull(field.bySegment[segment]).lengthCodes(new int[] {document}, 1, lengthCode);
        return "BM25 with boost " + brief(leaf.weight / leaf.inverseFrequency)
                + ", idf " + brief(leaf.inverseFrequency)
                + ", tf " + brief(frequency)
                + ", length " + LengthCode.decode(lengthCode[0])
                + ", averageLength " + brief(leaf.norms.averageLength());
    }

    private static String brief(float number) {
        return new BigDecimal(number, new MathContext(5)).stripTrailingZeros().toPlainString();
    }

    private static Explanation single(String description, List<Explanation> parts) {
        return parts.size() == 1 ? parts.getFirst() : sum(description, parts);
    }

    private static Explanation sum(String description, List<Explanation> parts) {
        return new Explanation((float) total(parts), description, parts);
    }

    /** Adds up the leaves and rounds once, as a search does. */
    private static double total(List<Explanation> parts) {
        double total = 0;
        for (Explanation part : parts) {
            total += part.parts().isEmpty() || part.description().endsWith(INNER_PRODUCT)
                    ? part.score()
                    : total(part.parts());
        }
        return total;
    }
}
