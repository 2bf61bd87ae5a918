package dev.dunlin.internal.search.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermCursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The texts within one edit of an unfinished word that some term of a field starts with. */
public record NearPrefixes(String field, String typed) implements Statistic<Set<String>> {
    @Override
    public Set<String> answer(Snapshot shard, Deadline deadline) {
        Set<String> found = new TreeSet<>();
        for (SegmentView view : shard.segments()) {
            SegmentField part = view.segment().field(field);
            if (part != null) {
                search(part.terms(), found, deadline);
            }
        }
        return found;
    }

    /** What precedes the edit starts a term too, so only the letters that follow it in some term are tried. */
    private void search(TermCursor terms, Set<String> found, Deadline deadline) {
        for (int at = 0; at < typed.length() && starts(terms, typed.substring(0, at)); at = after(at)) {
            String head = typed.substring(0, at);
            String letter = typed.substring(at, after(at));
            String tail = typed.substring(after(at));
            List<String> edited = new ArrayList<>(List.of(head + tail));
            if (!tail.isEmpty()) {
                int second = tail.offsetByCodePoints(0, 1);
                edited.add(head + tail.substring(0, second) + letter + tail.substring(second));
                // A first letter is seldom wrong, and any letter of any script could stand for it.
                for (String other : at == 0 ? List.<String>of() : lettersAfter(head, terms)) {
                    edited.addAll(List.of(head + other + tail, head + other + letter + tail));
                }
            }
            deadline.step(edited.size());
            edited.stream().filter(text -> starts(terms, text)).forEach(found::add);
        }
    }

    private int after(int at) {
        return typed.offsetByCodePoints(at, 1);
    }

    private static List<String> lettersAfter(String head, TermCursor terms) {
        List<String> letters = new ArrayList<>();
        for (String from = head + "\0"; seek(terms, from); ) {
            String term = terms.term().toString();
            if (!term.startsWith(head)) {
                break;
            }
            letters.add(Character.toString(term.codePointAt(head.length())));
            from = head
                    + letters.getLast()
                    + Character.toString(Character.MAX_CODE_POINT).repeat(2);
            if (TermSet.compare(from, term) <= 0) {
                break;
            }
        }
        return letters;
    }

    private static boolean starts(TermCursor terms, String prefix) {
        byte[] bytes = prefix.getBytes(UTF_8);
        return terms.seek(bytes, 0, bytes.length) && terms.term().startsWith(bytes, 0, bytes.length);
    }

    private static boolean seek(TermCursor terms, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return terms.seek(bytes, 0, bytes.length);
    }

    @Override
    public Set<String> merge(Set<String> one, Set<String> other) {
        Set<String> both = new TreeSet<>(one);
        both.addAll(other);
        return both;
    }
}
