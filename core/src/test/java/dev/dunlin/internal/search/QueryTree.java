package dev.dunlin.internal.search;

import dev.dunlin.internal.query.Clause.Role;
import java.util.List;

/** A query as the oracles take it, made without the parser. A null field stands for every field. */
sealed interface QueryTree {
    /** A term, or a phrase if there are several words. */
    record Words(String field, List<Integer> words, int slop) implements QueryTree {}

    /** Every document that has a word in the field; without a field, every document. */
    record Star(String field) implements QueryTree {}

    record WithId(int document) implements QueryTree {}

    record Boosted(QueryTree query, float boost) implements QueryTree {}

    record Group(List<Member> members) implements QueryTree {
        boolean has(Role role) {
            return members.stream().anyMatch(member -> member.role() == role);
        }
    }

    record Member(Role role, QueryTree query) {}
}
