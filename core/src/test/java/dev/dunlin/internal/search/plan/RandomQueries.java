package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.plan.QueryTree.Between;
import dev.dunlin.internal.search.plan.QueryTree.Boosted;
import dev.dunlin.internal.search.plan.QueryTree.Fuzzy;
import dev.dunlin.internal.search.plan.QueryTree.Group;
import dev.dunlin.internal.search.plan.QueryTree.Member;
import dev.dunlin.internal.search.plan.QueryTree.Prefix;
import dev.dunlin.internal.search.plan.QueryTree.Star;
import dev.dunlin.internal.search.plan.QueryTree.Typed;
import dev.dunlin.internal.search.plan.QueryTree.WithId;
import dev.dunlin.internal.search.plan.QueryTree.Words;
import dev.dunlin.internal.search.query.Query.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes query trees for a corpus, and writes them in any of the spellings that the syntax allows. */
final class RandomQueries {
    private static final float[] BOOSTS = {0, 0.125f, 0.5f, 1.5f, 2, 3, 40};

    /** With both sides of the gap between two values. */
    private static final int[] SLOPS = {1, 1, 2, 2, 3, 5, 12, 99, 100, 101};

    private final Random random;
    private final RandomCorpus corpus;

    /** Makes clauses on typed fields, or is null where there are none. */
    private final Supplier<QueryTree> typed;

    RandomQueries(Random random, RandomCorpus corpus, Supplier<QueryTree> typed) {
        this.typed = typed;
        this.random = random;
        this.corpus = corpus;
    }

    /** Most are the shapes that have paths of their own; the rest are anything. */
    QueryTree next() {
        Supplier<QueryTree> term = () -> new Words("body", List.of(corpus.anyWord()), 0);
        return switch (random.nextInt(18)) {
            case 0 -> term.get();
            case 1, 2 -> phrase("body");
            case 3 -> group(2 + random.nextInt(3), () -> Role.REQUIRED, term);
            case 4 -> group(2 + random.nextInt(4), () -> Role.OPTIONAL, term);
            case 5 -> group(6 + random.nextInt(35), () -> Role.OPTIONAL, term);
            case 6 -> group(2 + random.nextInt(4), this::anyRole, term);
            case 7 -> expansion("body");
            case 8, 9 ->
                group(
                        2 + random.nextInt(2),
                        () -> pick(Role.REQUIRED, Role.REQUIRED, anyRole()),
                        () -> group(
                                1 + random.nextInt(2),
                                () -> Role.OPTIONAL,
                                () -> new Words(null, List.of(corpus.anyWord()), 0)));
            case 10 ->
                new Group(List.of(new Member(Role.REQUIRED, term.get()), new Member(Role.REQUIRED, expansion(null))));
            default -> tree(1 + random.nextInt(3));
        };
    }

    private QueryTree tree(int depth) {
        QueryTree tree;
        if (depth == 0 || random.nextInt(4) == 0) {
            tree = leaf();
        } else {
            Role usual = random.nextInt(3) == 0 ? Role.REQUIRED : Role.OPTIONAL;
            tree = group(1 + random.nextInt(4), () -> random.nextBoolean() ? usual : anyRole(), () -> tree(depth - 1));
        }
        return random.nextInt(5) == 0 ? new Boosted(tree, BOOSTS[random.nextInt(BOOSTS.length)]) : tree;
    }

    private QueryTree expansion(String field) {
        String word = ModelDocument.word(corpus.anyWord());
        String other = ModelDocument.word(corpus.anyWord());
        return switch (random.nextInt(5)) {
            case 0, 1 -> new Prefix(field, word.substring(0, Math.max(1, word.length() - random.nextInt(3))));
            case 2 ->
                new Between(
                        field,
                        pick(word, word, null),
                        random.nextBoolean(),
                        pick(other, word + "5", null),
                        random.nextBoolean());
            default ->
                new Fuzzy(field, pick(word, word.substring(1) + "x", word + other.substring(1)), pick(0, 1, 1, 2));
        };
    }

    private QueryTree leaf() {
        if (typed != null && random.nextInt(3) == 0) {
            return typed.get();
        }
        String field = switch (random.nextInt(20)) {
            case 0 -> "nowhere";
            case 1 -> "meta.tags";
            case 2, 3 -> "title";
            case 4, 5, 6, 7, 8, 9, 10 -> "body";
            default -> null;
        };
        return switch (random.nextInt(24)) {
            case 0, 1 -> new Star(field);
            case 2 -> new WithId(random.nextInt(corpus.documents().size() + 1));
            case 3, 4, 5, 6, 7, 8 -> phrase(field);
            case 9, 10 -> expansion(field);
            default -> new Words(field, List.of(corpus.anyWord()), 0);
        };
    }

    /** Takes its words from a document where it can, even across two values, and then may disturb them. */
    private QueryTree phrase(String field) {
        int length = 2 + random.nextInt(random.nextInt(3) == 0 ? 4 : 2);
        List<Integer> source = corpus.anyDocument().values(field == null ? "body" : field).stream()
                .flatMap(value -> Arrays.stream(value).boxed())
                .toList();
        int start = random.nextInt(Math.max(1, source.size() - length + 1));
        List<Integer> words = new ArrayList<>(source.subList(start, Math.min(source.size(), start + length)));
        while (words.size() < length) {
            words.add(corpus.anyWord());
        }
        switch (random.nextInt(8)) {
            case 0 -> Collections.shuffle(words, random);
            case 1 -> words.set(random.nextInt(length), words.get(random.nextInt(length)));
            case 2 -> words.replaceAll(_ -> random.nextInt(3));
            default -> {}
        }
        return new Words(field, words, random.nextInt(3) == 0 ? SLOPS[random.nextInt(SLOPS.length)] : 0);
    }

    private static Group group(int size, Supplier<Role> role, Supplier<QueryTree> query) {
        return new Group(Stream.generate(() -> new Member(role.get(), query.get()))
                .limit(size)
                .toList());
    }

    private Role anyRole() {
        return pick(Role.OPTIONAL, Role.OPTIONAL, Role.REQUIRED, Role.EXCLUDED);
    }

    String print(QueryTree tree) {
        return tree instanceof Group group && random.nextBoolean() ? members(group) : clause(tree);
    }

    private String clause(QueryTree tree) {
        return switch (tree) {
            case Words words -> named(words.field()) + words(words);
            case Prefix(String field, String start) -> named(field) + pick(start, start.toUpperCase(Locale.ROOT)) + "*";
            case Between(String field, String low, boolean withLow, String high, boolean withHigh) ->
                named(field) + range(low, withLow, high, withHigh);
            case Fuzzy(String field, String word, int edits) -> named(field) + word + "~" + edits;
            case Typed clause -> clause.text();
            case Star(String field) -> field == null ? pick("*", "*:*") : field + ":*";
            case WithId(int document) -> pick("id:", "_id:") + document;
            case Boosted(QueryTree query, float boost) -> clause(query) + "^" + boost;
            case QueryTree.Best _ -> throw new IllegalArgumentException("it has no syntax");
            case Group group -> "(" + members(group) + ")";
        };
    }

    private static String named(String field) {
        return field == null ? "" : field + ":";
    }

    static String range(String low, boolean withLow, String high, boolean withHigh) {
        return (withLow ? "[" : "{") + (low == null ? "*" : low) + " TO " + (high == null ? "*" : high)
                + (withHigh ? "]" : "}");
    }

    private String words(Words words) {
        String text = ModelDocument.text(words.words().stream().mapToInt(Integer::intValue), " ");
        if (words.slop() > 0) {
            return '"' + text + "\"~" + words.slop();
        }
        return pick(
                '"' + text + '"',
                text.replace(' ', '-'),
                "(" + text.toUpperCase(Locale.ROOT).replace(' ', '/') + ")");
    }

    private String members(Group group) {
        boolean chain = !group.has(Role.OPTIONAL) && random.nextBoolean();
        boolean alternatives = !group.has(Role.EXCLUDED) && random.nextBoolean();
        StringJoiner text = new StringJoiner(chain ? pick(" AND ", " && ") : alternatives ? pick(" OR ", " || ") : " ");
        for (Member member : group.members()) {
            String sign = switch (member.role()) {
                case OPTIONAL -> "";
                case REQUIRED -> chain ? "" : "+";
                case EXCLUDED -> pick("-", "!", "NOT ");
            };
            text.add(sign + clause(member.query()));
        }
        return text.toString();
    }

    @SafeVarargs
    private <T> T pick(T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
