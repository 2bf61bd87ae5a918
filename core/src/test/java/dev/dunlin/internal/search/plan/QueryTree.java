package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.query.Query.Role;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;

/** A query as the oracles take it, made without the parser. A null field stands for every field. */
sealed interface QueryTree {
    /** A term, or a phrase if there are several words. */
    record Words(String field, List<Integer> words, int slop) implements QueryTree {}

    /** Every document that has a word in the field; without a field, every document. */
    record Star(String field) implements QueryTree {}

    /** The terms that start with a text. */
    record Prefix(String field, String start) implements QueryTree {}

    /** The terms between two texts. A null one is no bound. */
    record Between(String field, String low, boolean withLow, String high, boolean withHigh) implements QueryTree {}

    record Fuzzy(String field, String word, int edits) implements QueryTree {}

    /** A clause on a typed field, and the documents that it should match. Lucene is not asked about these. */
    record Typed(String text, IntPredicate matches) implements QueryTree {}

    record WithId(int document) implements QueryTree {}

    record Boosted(QueryTree query, float boost) implements QueryTree {}

    record Group(List<Member> members) implements QueryTree {
        boolean has(Role role) {
            return members.stream().anyMatch(member -> member.role() == role);
        }
    }

    /** Alternatives, of which the best scores whole and the others by a share. */
    record Best(List<QueryTree> alternatives, float tieBreaker) implements QueryTree {}

    record Member(Role role, QueryTree query) {}

    static Group inEveryField(Function<String, QueryTree> inField) {
        return new Group(ModelDocument.FIELDS.stream()
                .map(field -> new Member(Role.OPTIONAL, inField.apply(field)))
                .toList());
    }

    /** Returns what a leaf without a field stands for. A single word, like anything else, stays as it is. */
    static QueryTree withFields(QueryTree tree) {
        return switch (tree) {
            case Words(String field, var words, int slop)
            when field == null && words.size() > 1 ->
                new Best(
                        ModelDocument.FIELDS.stream()
                                .<QueryTree>map(name -> new Words(name, words, slop))
                                .toList(),
                        0);
            case Prefix(String field, String start) when field == null -> inEveryField(name -> new Prefix(name, start));
            case Between all
            when all.field() == null ->
                inEveryField(name -> new Between(name, all.low(), all.withLow(), all.high(), all.withHigh()));
            case Fuzzy(String field, String word, int edits)
            when field == null -> inEveryField(name -> new Fuzzy(name, word, edits));
            default -> tree;
        };
    }
}
