package dev.dunlin.internal.search.expand;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.TermCursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.lucene.util.automaton.Automata;
import org.apache.lucene.util.automaton.Automaton;
import org.apache.lucene.util.automaton.ByteRunAutomaton;
import org.apache.lucene.util.automaton.Operations;
import org.apache.lucene.util.automaton.RegExp;
import org.apache.lucene.util.automaton.TooComplexToDeterminizeException;
import org.apache.lucene.util.automaton.Transition;
import org.apache.lucene.util.automaton.UTF32ToUTF8;

/**
 * The terms that match a wildcard or a regular expression. Lucene compiles either to a deterministic automaton, so
 * matching takes one step for each byte, whatever the pattern. A bad pattern is an {@link IllegalArgumentException}.
 */
public final class TermPattern implements TermSet {
    private static final int WORK_LIMIT = Operations.DEFAULT_DETERMINIZE_WORK_LIMIT;

    @SuppressWarnings("deprecation") // OpenSearch still offers the complement.
    private static final Map<String, Integer> FLAGS = Map.of(
            "ALL", RegExp.ALL,
            "NONE", RegExp.NONE,
            "ANYSTRING", RegExp.ANYSTRING,
            "COMPLEMENT", RegExp.DEPRECATED_COMPLEMENT,
            "EMPTY", RegExp.EMPTY,
            "INTERSECTION", RegExp.INTERSECTION,
            "INTERVAL", RegExp.INTERVAL);

    private static final Pattern LITERAL = Pattern.compile("(?s)(\\\\.)|[^*?\\\\]++");

    private static final int MOST_SKIPS = 128;

    /** About the states of a range of numbers, such as {@code <1-999>}. */
    private static final int INTERVAL_STATES = 30;

    /** Stepping over this many terms costs about as much as one seek. */
    private static final int TERMS_PER_SEEK = 6;

    private final ByteRunAutomaton automaton;
    private final boolean empty;

    /** The bytes with which a match may end. */
    private final boolean[] endings;

    private TermPattern(Automaton compiled) {
        Automaton bytes = Operations.removeDeadStates(Operations.determinize(
                new UTF32ToUTF8().convert(Operations.determinize(compiled, WORK_LIMIT)), WORK_LIMIT));
        automaton = new ByteRunAutomaton(bytes, true);
        empty = Operations.isEmpty(bytes);
        endings = endings(bytes);
        SearchMemory.hold((long) Integer.BYTES * automaton.getSize() * automaton.getCharIntervals().length);
    }

    /** In a wildcard, {@code *} is any text, {@code ?} is any one character, and a backslash escapes. */
    public static TermSet wildcard(String pattern, boolean anyCase) {
        return compile(pattern, () -> {
            List<Automaton> parts = new ArrayList<>(List.of(Automata.makeEmptyString()));
            int[] letters = pattern.codePoints().toArray();
            for (int i = 0; i < letters.length; i++) {
                // Stars in a row mean what one does, and each would be linked to all the others.
                if (letters[i] == '*' && i + 1 < letters.length && letters[i + 1] == '*') {
                    continue;
                }
                if (letters[i] == '*' || letters[i] == '?') {
                    parts.add(letters[i] == '*' ? Automata.makeAnyString() : Automata.makeAnyChar());
                    continue;
                }
                i += letters[i] == '\\' && i + 1 < letters.length ? 1 : 0;
                parts.add(anyCase ? Automata.makeCaseInsensitiveChar(letters[i]) : Automata.makeChar(letters[i]));
            }
            return Operations.concatenate(parts);
        });
    }

    /** Takes Lucene's syntax, with the names of its optional operators joined by bars. */
    public static TermSet regexp(String pattern, String flags, boolean anyCase) {
        int syntax = Arrays.stream(flags.toUpperCase(Locale.ROOT).split("\\|"))
                .mapToInt(TermPattern::flag)
                .reduce(0, (one, other) -> one | other);
        return compile(pattern, () -> {
            RegExp parsed = new RegExp(pattern, syntax, anyCase ? RegExp.CASE_INSENSITIVE : 0);
            Size size = Size.of(parsed);
            if (size.states > WORK_LIMIT || size.skips > MOST_SKIPS) {
                throw new IllegalArgumentException("repeats too much to be matched quickly");
            }
            return parsed.toAutomaton();
        });
    }

    private static int flag(String name) {
        Integer flag = FLAGS.get(name.isEmpty() ? "ALL" : name);
        if (flag == null) {
            throw new IllegalArgumentException("has the unknown flag " + Printable.quote(name));
        }
        return flag;
    }

    /**
     * What a regular expression is spelt out to. That happens before the limit on work applies, and repeats multiply
     * where they nest.
     *
     * @param skips its parts that may match nothing. Each is linked to all that follow, so they cost far more than states
     */
    private record Size(double states, double skips, boolean mayBeEmpty) {
        static Size of(RegExp part) {
            if (part.exp1 == null) {
                boolean text = part.kind == RegExp.Kind.REGEXP_STRING;
                boolean empty = part.kind == RegExp.Kind.REGEXP_ANYSTRING || (text && part.s.isEmpty());
                int states = text ? part.s.length() : part.kind == RegExp.Kind.REGEXP_INTERVAL ? INTERVAL_STATES : 1;
                return new Size(Math.max(1, states), empty ? 1 : 0, empty);
            }
            Size one = of(part.exp1);
            Size other = part.exp2 == null ? new Size(0, 0, true) : of(part.exp2);
            int times = switch (part.kind) {
                case REGEXP_REPEAT_MIN -> Math.max(1, part.min);
                case REGEXP_REPEAT_MINMAX -> Math.max(1, part.max);
                default -> 1;
            };
            boolean empty = switch (part.kind) {
                case REGEXP_UNION -> one.mayBeEmpty || other.mayBeEmpty;
                case REGEXP_CONCATENATION, REGEXP_INTERSECTION -> one.mayBeEmpty && other.mayBeEmpty;
                case REGEXP_REPEAT_MIN, REGEXP_REPEAT_MINMAX -> one.mayBeEmpty || part.min == 0;
                default -> true;
            };
            // What must match something ends a run of skips, so repeats of it make no longer one.
            double skips = part.kind == RegExp.Kind.REGEXP_UNION
                    ? Math.max(one.skips, other.skips)
                    : (one.skips + other.skips) * (one.mayBeEmpty ? times : 1);
            return new Size((one.states + other.states) * times, Math.max(skips, empty ? 1 : 0), empty);
        }
    }

    /** Returns the states of its automaton, which say about what it has cost to compile. */
    public int states() {
        return automaton.getSize();
    }

    private static TermSet compile(String pattern, Supplier<Automaton> compiler) {
        if (pattern.length() > Limits.MAX_PATTERN_CHARS) {
            throw new IllegalArgumentException(
                    "is longer than the limit of " + Limits.MAX_PATTERN_CHARS + " characters");
        }
        try {
            return new TermPattern(compiler.get());
        } catch (TooComplexToDeterminizeException | StackOverflowError _) {
            throw new IllegalArgumentException("is too complex to be matched quickly");
        }
    }

    /** Returns the wildcard that matches just this text. */
    public static String escape(String text) {
        return text.replaceAll("[*?\\\\]", "\\\\$0");
    }

    /** Applies a function to the text between a wildcard's signs. */
    public static String fold(String wildcard, UnaryOperator<String> fold) {
        return LITERAL.matcher(wildcard)
                .replaceAll(text -> Matcher.quoteReplacement(
                        text.group(1) != null ? text.group() : escape(fold.apply(text.group()))));
    }

    @Override
    public boolean contains(String term) {
        byte[] bytes = term.getBytes(UTF_8);
        return !empty && automaton.run(bytes, 0, bytes.length);
    }

    @Override
    public BooleanSupplier walk(TermCursor terms, Deadline deadline) {
        return empty ? () -> false : new Walk(terms, deadline);
    }

    private static boolean[] endings(Automaton bytes) {
        boolean[] endings = new boolean[1 << Byte.SIZE];
        Transition transition = new Transition();
        for (int state = 0; state < bytes.getNumStates(); state++) {
            for (int left = bytes.initTransition(state, transition); left > 0; left--) {
                bytes.getNextTransition(transition);
                if (bytes.isAccept(transition.dest)) {
                    Arrays.fill(endings, transition.min, transition.max + 1, true);
                }
            }
        }
        return endings;
    }

    /** Reads terms in order, and seeks past those that start as no match can. */
    private final class Walk implements BooleanSupplier {
        private final TermCursor terms;
        private final Deadline deadline;
        private final ByteRun target = new ByteRun();

        /** Whether any start may lead to a match. Most terms are then ruled out sooner by their last byte. */
        private final boolean startsAnyhow = IntStream.range(0, 0x80).allMatch(letter -> automaton.step(0, letter) >= 0)
                && automaton.step(0, 0) == automaton.step(automaton.step(0, 0), 0);

        /** The state before each byte of the term at hand, as far as it is known. */
        private int[] states = new int[64];

        private int known;
        private int steps;

        Walk(TermCursor terms, Deadline deadline) {
            this.terms = terms;
            this.deadline = deadline;
        }

        @Override
        public boolean getAsBoolean() {
            int hopeless = 0;
            for (boolean more = next(); more; ) {
                if (++steps % 64 == 0) {
                    deadline.step();
                }
                byte[] term = terms.term().array();
                int length = terms.term().length();
                if (startsAnyhow && length > 0 && !endings[term[length - 1] & 0xFF]) {
                    more = next();
                    continue;
                }
                run(term, length);
                if (known == length && automaton.isAccept(states[length])) {
                    return true;
                }
                hopeless = known < length ? (hopeless + 1) % TERMS_PER_SEEK : -1;
                more = hopeless == 0 ? seekPast(term, known) : next();
                hopeless = Math.max(0, hopeless);
            }
            return false;
        }

        private boolean next() {
            boolean more = terms.next();
            known = Math.min(known, terms.sharedLength());
            return more;
        }

        /** Goes on for as long as some match starts with the term's bytes. */
        private void run(byte[] term, int length) {
            if (states.length <= length) {
                states = Arrays.copyOf(states, 2 * length);
            }
            int at = known;
            for (int state = states[at]; at < length && (state = automaton.step(state, term[at] & 0xFF)) >= 0; ) {
                states[++at] = state;
            }
            known = at;
        }

        /** Moves to the first term that has, at or before a dead byte, a higher byte that is alive. */
        private boolean seekPast(byte[] term, int dead) {
            known = 0;
            for (int at = dead; at >= 0; at--) {
                for (int next = (term[at] & 0xFF) + 1; next <= 0xFF; next++) {
                    if (automaton.step(states[at], next) >= 0) {
                        target.set(term, 0, at);
                        target.append((byte) next);
                        return terms.seek(target.array(), 0, target.length());
                    }
                }
            }
            return false;
        }
    }
}
