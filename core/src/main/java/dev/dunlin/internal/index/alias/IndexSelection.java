package dev.dunlin.internal.index.alias;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.model.Alias;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a request calls its index: a name, an alias, or a list such as {@code books,logs-*,-logs-old}. This is the one place
 * where that is turned into indexes, and held to the caller's rights. Each method looks at the aliases of its moment.
 */
public record IndexSelection(String text, Supplier<Aliases> aliases, Permission permission) {
    /** Ends the name of an index in which the importer keeps notes about another. A pattern must spell it to match. */
    public static final String SOURCES_SUFFIX = "--sources";

    /** The names on which the caller has the right that its request needs. */
    public interface Permission {
        Permission ALL = _ -> true;

        boolean allows(String name);

        /** Returns what to throw for a name that the request gave, or for an index behind it if that is an alias. */
        default RuntimeException refusal(String name, boolean behindAlias) {
            return new IllegalStateException("no right on " + name);
        }
    }

    /** Selects an index by its own name, which has been checked against the caller's rights. */
    public static IndexSelection of(String index) {
        return new IndexSelection(index, () -> Aliases.NONE, Permission.ALL);
    }

    /** Returns whether a text is a list or a pattern, which no index's or alias's name is. */
    public static boolean isList(String text) {
        return text.indexOf(',') >= 0 || text.indexOf('*') >= 0;
    }

    public static void checkLength(int length) {
        if (length > Limits.MAX_INDEX_LIST_LENGTH) {
            throw new DunlinException(
                    Kind.LIMIT_EXCEEDED,
                    "the index's name, or the list of indexes, is past the limit of " + Limits.MAX_INDEX_LIST_LENGTH
                            + " characters");
        }
    }

    /** Returns the text if it is meant as an index's own name, and else null. Hits then need not name their index. */
    public @Nullable String plainName() {
        return isList(text) || alias(text) != null ? null : text;
    }

    /** Returns the index of a request that can have only one. */
    public String only() {
        Alias alias = singleName();
        if (alias != null && indexesOf(alias).size() > 1) {
            throw new DunlinException(
                    Kind.BAD_REQUEST,
                    "the alias \"" + text + "\" stands for several indexes, and this request needs one");
        }
        return alias == null ? text : alias.indexes().getFirst();
    }

    /** Returns the index that takes puts and deletes by id. */
    public String writeIndex() {
        Alias alias = singleName();
        if (alias == null) {
            return text;
        }
        requireBehind(alias, alias.writesTo().map(List::of).orElse(alias.indexes()));
        return alias.writesTo()
                .orElseThrow(() -> new DunlinException(
                        Kind.BAD_REQUEST,
                        "the alias \"" + text + "\" stands for several indexes, and none is its write index"));
    }

    private @Nullable Alias singleName() {
        if (isList(text)) {
            throw new DunlinException(
                    Kind.BAD_REQUEST,
                    Printable.quote(text) + " is a list or a pattern, which only searches and suggestions take");
        }
        return alias(text);
    }

    /**
     * Runs work on the selected indexes, sorted by name. If it fails since one is gone, and the selection has changed, it
     * runs again. So an alias can be moved and its old index dropped while searches go on.
     *
     * @param allIndexes is asked only for a pattern
     */
    public <T> T run(
            Supplier<List<String>> allIndexes, Predicate<RuntimeException> isGone, Function<List<String>, T> work) {
        List<String> indexes = resolve(allIndexes);
        while (true) {
            try {
                return work.apply(indexes);
            } catch (RuntimeException failure) {
                List<String> now = isGone.test(failure) ? resolve(allIndexes) : indexes;
                if (now.equals(indexes)) {
                    throw failure;
                }
                indexes = now;
            }
        }
    }

    private List<String> resolve(Supplier<List<String>> allIndexes) {
        checkLength(text.length());
        Aliases known = aliases.get();
        List<String> all = null;
        Set<String> selected = new TreeSet<>();
        for (String part : text.split(",", -1)) {
            if (part.startsWith("-") && !text.startsWith("-")) {
                String pattern = checked(part.substring(1));
                selected.removeIf(index -> matches(pattern, index));
            } else if (checked(part).contains("*")) {
                all = all == null ? allIndexes.get() : all;
                all.stream()
                        .filter(index -> !index.endsWith(SOURCES_SUFFIX) || part.endsWith(SOURCES_SUFFIX))
                        .filter(index -> matches(part, index) && permission.allows(index))
                        .forEach(selected::add);
            } else {
                Alias alias = known.find(required(part));
                selected.addAll(alias == null ? List.of(part) : indexesOf(alias));
            }
        }
        if (selected.size() > Limits.MAX_SEARCHED_INDEXES) {
            throw new DunlinException(
                    Kind.LIMIT_EXCEEDED,
                    "the search covers " + selected.size() + " indexes; the limit is " + Limits.MAX_SEARCHED_INDEXES);
        }
        return List.copyOf(selected);
    }

    private static String checked(String part) {
        if (!part.contains("*")) {
            IndexDirectories.checkName(part);
        } else if (!part.matches("[a-z0-9*][a-z0-9._*-]*")) {
            throw new DunlinException(
                    Kind.BAD_REQUEST,
                    Printable.quote(part)
                            + " is no pattern of indexes: use the characters of a name, and '*' for any run of them");
        }
        return part;
    }

    /** Takes each piece between two stars at its first place, which never needs going back. */
    private static boolean matches(String pattern, String name) {
        String[] pieces = pattern.split("\\*", -1);
        if (pieces.length == 1 || !name.startsWith(pieces[0])) {
            return pattern.equals(name);
        }
        int end = pieces[0].length();
        for (int i = 1; i < pieces.length - 1; i++) {
            int start = name.indexOf(pieces[i], end);
            if (start < 0) {
                return false;
            }
            end = start + pieces[i].length();
        }
        return name.substring(end).endsWith(pieces[pieces.length - 1]);
    }

    /** Returns the note for a search that has nothing to search. */
    public String noMatch() {
        return "no index matches " + Printable.quote(text);
    }

    private @Nullable Alias alias(String name) {
        return aliases.get().find(required(name));
    }

    private String required(String name) {
        if (!permission.allows(name)) {
            throw permission.refusal(name, false);
        }
        return name;
    }

    private List<String> indexesOf(Alias alias) {
        requireBehind(alias, alias.indexes());
        return alias.indexes();
    }

    private void requireBehind(Alias alias, List<String> indexes) {
        if (!indexes.stream().allMatch(permission::allows)) {
            throw permission.refusal(alias.name(), true);
        }
    }
}
