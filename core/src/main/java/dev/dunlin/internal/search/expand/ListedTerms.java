package dev.dunlin.internal.search.expand;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.TermCursor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Some terms, and those that start with some prefixes. */
public record ListedTerms(List<String> terms, List<String> prefixes) implements TermSet {
    /** Leaves out what a prefix already stands for, so that no term is visited twice. */
    public static TermSet of(Collection<String> terms, Collection<String> prefixes) {
        List<String> shortest = shortest(prefixes);
        List<String> others = terms.stream()
                .filter(term -> shortest.stream().noneMatch(term::startsWith))
                .distinct()
                .toList();
        return others.isEmpty() && shortest.size() == 1
                ? new Prefix(shortest.getFirst())
                : new ListedTerms(others, shortest);
    }

    /** Returns the prefixes that start with no other, in byte order. */
    public static List<String> shortest(Collection<String> prefixes) {
        List<String> shortest = new ArrayList<>();
        for (String prefix : prefixes.stream().sorted(TermSet::compare).toList()) {
            if (shortest.isEmpty() || !prefix.startsWith(shortest.getLast())) {
                shortest.add(prefix);
            }
        }
        return shortest;
    }

    @Override
    public boolean contains(String term) {
        return terms.contains(term) || prefixes.stream().anyMatch(term::startsWith);
    }

    @Override
    public BooleanSupplier walk(TermCursor cursor, Deadline deadline) {
        Iterator<String> listed = terms.iterator();
        Iterator<String> starts = prefixes.iterator();
        return new BooleanSupplier() {
            private BooleanSupplier completions = () -> false;

            @Override
            public boolean getAsBoolean() {
                while (listed.hasNext()) {
                    byte[] term = listed.next().getBytes(UTF_8);
                    if (cursor.seek(term, 0, term.length)
                            && cursor.term().length() == term.length
                            && cursor.term().startsWith(term, 0, term.length)) {
                        return true;
                    }
                }
                while (!completions.getAsBoolean()) {
                    if (!starts.hasNext()) {
                        return false;
                    }
                    deadline.step();
                    completions = new Prefix(starts.next()).walk(cursor, deadline);
                }
                return true;
            }
        };
    }
}
