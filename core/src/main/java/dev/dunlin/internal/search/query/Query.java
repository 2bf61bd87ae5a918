package dev.dunlin.internal.search.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A node of a query, before analysis. The parser reads a tree from text, and other code builds one directly:
 *
 * <pre>
 * new Query.Group()
 *         .add(Role.REQUIRED, new Query.Text().set("title", "green tea"))
 *         .add(Role.EXCLUDED, new Query.Prefix().set("title", "milk"))
 * </pre>
 *
 * Nodes are mutable, so that the parser can reuse them and a warm search allocates nothing. One thread owns a tree.
 */
public abstract sealed class Query {
    /** A clause's part in its group. */
    public enum Role {
        OPTIONAL,
        REQUIRED,
        EXCLUDED
    }

    public Role role = Role.OPTIONAL;

    /** This node's own factor, finite and not negative. Those of enclosing groups multiply it. */
    public float boost = 1;

    /** Set by the planner if the node analyzes to nothing. */
    public boolean empty;

    /** Every document, scoring its boost. */
    public static final class All extends Query {}

    /** What a person typed into a search box. It is a whole query, never a clause of another. */
    public static final class Typed extends Query {
        public String text = "";

        /** Whether the last word may be unfinished. */
        public boolean prefix;

        public boolean typos = true;

        /** Whether a match needs every word. */
        public boolean allWords;
    }

    /**
     * The documents that match all required children and no excluded one. Without required children, they match an
     * optional one. With excluded children alone, they are all the other documents, and score 0.
     */
    public static final class Group extends Query {
        public final List<Query> children = new ArrayList<>();

        public Group add(Role part, Query child) {
            child.role = part;
            children.add(child);
            return this;
        }

        /** Returns whether a child that is not empty has the role. */
        public boolean has(Role part) {
            for (int i = 0; i < children.size(); i++) {
                if (children.get(i).role == part && !children.get(i).empty) {
                    return true;
                }
            }
            return false;
        }
    }

    /** A whole query that was written in OpenSearch's JSON. */
    public static final class Structured extends Query {
        public final Clause clause;

        Structured(Clause clause) {
            this.clause = clause;
        }
    }

    /** A condition on one field. What it means depends on the field's type. */
    public abstract static sealed class Leaf extends Query {
        /** Empty for every text field. */
        public String field = "";

        public final Slice text = new Slice();

        /** Whether it is a word that was typed without quotes or escapes. */
        public boolean plain;

        /** Whether its field was named before brackets around it, and not on the leaf itself. */
        public boolean inheritsField;

        public Leaf set(String name, String value) {
            field = name;
            text.set(value);
            return this;
        }

        /** Returns it as it would be typed, without its field and without escapes. */
        public abstract String spelling();

        /** Returns the texts that it compares a field's values with. */
        public List<String> values() {
            return List.of(text.toString());
        }
    }

    /** A word, a phrase or a value. */
    public static final class Text extends Leaf {
        /** How many moves a phrase's words may be from their places. */
        public int slop;

        @Override
        public String spelling() {
            return text.toString();
        }
    }

    /** The terms that start with its text. */
    public static final class Prefix extends Leaf {
        @Override
        public String spelling() {
            return text + "*";
        }
    }

    /** The terms within some edits of its text. */
    public static final class Fuzzy extends Leaf {
        public int edits = Limits.MAX_FUZZY_EDITS;

        @Override
        public String spelling() {
            return text + "~" + edits;
        }
    }

    /** The terms or values between two bounds. It has no text. */
    public static final class Range extends Leaf {
        public final Bound low = new Bound();
        public final Bound high = new Bound();

        @Override
        public String spelling() {
            return (low.open || low.included ? "[" : "{") + (low.open ? "*" : low) + " TO " + (high.open ? "*" : high)
                    + (high.open || high.included ? "]" : "}");
        }

        @Override
        public List<String> values() {
            return Stream.of(low, high)
                    .filter(bound -> !bound.open)
                    .map(Bound::toString)
                    .toList();
        }
    }

    /** Every document with a term or a value in the field, scoring its boost. */
    public static final class Exists extends Leaf {
        @Override
        public String spelling() {
            return "*";
        }

        @Override
        public List<String> values() {
            return List.of();
        }
    }

    /** UTF-8 text in a part of an array. */
    public static sealed class Slice {
        public byte[] bytes = {};
        public int offset;
        public int length;

        public void set(String text) {
            byte[] utf8 = text.getBytes(UTF_8);
            set(utf8, 0, utf8.length);
        }

        void set(byte[] array, int from, int to) {
            bytes = array;
            offset = from;
            length = to - from;
        }

        @Override
        public String toString() {
            return new String(bytes, offset, length, UTF_8);
        }
    }

    /** One end of a range. */
    public static final class Bound extends Slice {
        /** Whether the range has no limit at this end, in which case the rest means nothing. */
        public boolean open = true;

        public boolean included;

        /** Takes null for no limit. */
        void set(@Nullable String text, boolean inclusive) {
            open = text == null;
            included = inclusive;
            set(text == null ? "" : text);
        }
    }
}
