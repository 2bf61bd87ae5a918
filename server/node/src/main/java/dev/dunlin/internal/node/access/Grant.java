package dev.dunlin.internal.node.access;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the holder of one token may do. It holds no secret. Immutable. */
public final class Grant {
    /** What everyone has on a server without tokens. */
    public static final Grant EVERYTHING = new Grant("anonymous", List.of(new Rule(Right.ADMIN, new byte[0], true)));

    /** What a request without a token has, where it is let in at all. */
    public static final Grant NOTHING = new Grant("anonymous", List.of());

    private final String name;
    private final Rule[] rules;

    Grant(String name, List<Rule> rules) {
        this.name = name;
        this.rules = rules.toArray(Rule[]::new);
    }

    /** Returns the token's name, which is safe to log. */
    public String name() {
        return name;
    }

    public boolean allows(Right right, String index) {
        byte[] bytes = index.getBytes(UTF_8);
        return allows(right, bytes, 0, bytes.length);
    }

    /** Takes the index's name as UTF-8, and allocates nothing. */
    public boolean allows(Right right, byte[] index, int offset, int length) {
        for (Rule rule : rules) {
            if (rule.allows(right, index, offset, length)) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether the right holds on every index, present or future. */
    public boolean allowsEverywhere(Right right) {
        for (Rule rule : rules) {
            if (rule.allowsEverywhere(right)) {
                return true;
            }
        }
        return false;
    }

    /** Words a refusal. It is the same whether or not the index exists. */
    public String refusal(Right right, String index) {
        String start = index.substring(0, Math.min(index.length(), Limits.MAX_INDEX_NAME_LENGTH));
        return "the token \"" + name + "\" has no " + right.word() + " right on the index \""
                + start.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?") + "\"";
    }

    /** Words the refusal of an index behind an alias, whose name the token must not learn. */
    public String refusalBehind(Right right, String alias) {
        return "the token \"" + name + "\" has no " + right.word() + " right on an index that the alias \"" + alias
                + "\" stands for";
    }

    /** Words the refusal of something that concerns the whole server. */
    public String refusalEverywhere(Right right) {
        return "the token \"" + name + "\" does not have " + right.word() + ":*, which this needs";
    }

    /** A right on some indexes: {@code read:books}, {@code write:logs-*}, or {@code admin:*}. Immutable. */
    @SuppressWarnings("ArrayRecordComponent") // Nothing compares rules.
    record Rule(Right right, byte[] stem, boolean prefix) {
        static final String SYNTAX =
                "read, write or admin, a colon, and an index's name, the start of one and '*', or '*'";

        private static final Pattern TEXT =
                Pattern.compile("([a-z]+):([a-z0-9][a-z0-9._-]{0," + (Limits.MAX_INDEX_NAME_LENGTH - 1) + "})?(\\*)?");

        static Optional<Rule> parse(String text) {
            Matcher parts = TEXT.matcher(text);
            if (!parts.matches() || text.endsWith(":")) {
                return Optional.empty();
            }
            byte[] stem = (parts.group(2) == null ? "" : parts.group(2)).getBytes(US_ASCII);
            return Right.named(parts.group(1)).map(right -> new Rule(right, stem, parts.group(3) != null));
        }

        boolean allows(Right wanted, byte[] index, int offset, int length) {
            return right.includes(wanted)
                    && (prefix ? length >= stem.length : length == stem.length)
                    && Arrays.equals(stem, 0, stem.length, index, offset, offset + stem.length);
        }

        boolean allowsEverywhere(Right wanted) {
            return right.includes(wanted) && stem.length == 0;
        }
    }
}
