package dev.dunlin.internal.index.alias;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All the aliases of a folder or a cluster. No alias is empty, and none has the name of an index. Immutable.
 *
 * <p>As text, each is its name, its indexes and any chosen write index: {@code books=books-2= logs=logs-1,logs-2=logs-2}.
 */
public record Aliases(Map<String, Alias> byName) {
    public static final Aliases NONE = new Aliases(Map.of());

    public @Nullable Alias find(String name) {
        return byName.get(name);
    }

    /** Returns them sorted by name. */
    public List<Alias> all() {
        return List.copyOf(byName.values());
    }

    /** Refuses changes that are wrong whatever the aliases are. */
    public static void check(List<AliasChange> changes) {
        if (changes.isEmpty() || changes.size() > 2 * Limits.MAX_ALIAS_ENTRIES) {
            throw new DunlinException(
                    changes.isEmpty() ? Kind.BAD_REQUEST : Kind.LIMIT_EXCEEDED,
                    "a call takes from 1 to " + 2 * Limits.MAX_ALIAS_ENTRIES + " changes, not " + changes.size());
        }
        for (AliasChange change : changes) {
            IndexDirectories.checkName(change.alias(), "an alias");
            if (change.action() != AliasChange.Action.DROP) {
                IndexDirectories.checkName(change.index());
            }
        }
    }

    /** Applies all the changes, or throws. An error names nothing but what the changes do, since rights rest on that. */
    public Aliases with(List<AliasChange> changes, Predicate<String> isIndex) {
        check(changes);
        Map<String, Alias> changed = new TreeMap<>(byName);
        for (AliasChange change : changes) {
            if (isIndex.test(change.alias())) {
                throw refusal(quoted(change.alias()) + " is the name of an index, and so cannot be an alias");
            } else if (changed.containsKey(change.index())) {
                throw refusal(quoted(change.index()) + " is an alias, and an alias can only stand for indexes");
            } else if (change.action() != AliasChange.Action.DROP && !isIndex.test(change.index())) {
                throw IndexDirectories.noSuchIndex(change.index());
            }
            changed.compute(change.alias(), (_, old) -> apply(change, old));
        }
        int entries = changed.values().stream()
                .mapToInt(alias -> alias.indexes().size())
                .sum();
        if (entries > Limits.MAX_ALIAS_ENTRIES) {
            throw new DunlinException(
                    Kind.LIMIT_EXCEEDED,
                    "the aliases would be past the limit of " + Limits.MAX_ALIAS_ENTRIES + " indexes in all");
        }
        return new Aliases(changed);
    }

    private static @Nullable Alias apply(AliasChange change, @Nullable Alias old) {
        String name = change.alias();
        String index = change.index();
        Set<String> indexes = new TreeSet<>(old == null ? List.of() : old.indexes());
        return switch (change.action()) {
            case SET -> new Alias(name, List.of(index), Optional.empty());
            case ADD, WRITE -> {
                indexes.add(index);
                Optional<String> before = old == null ? Optional.empty() : old.writeIndex();
                boolean chosen = change.action() == AliasChange.Action.WRITE;
                yield new Alias(name, List.copyOf(indexes), chosen ? Optional.of(index) : before);
            }
            case REMOVE -> {
                if (old == null || !indexes.contains(index)) {
                    throw refusal("the index " + quoted(index) + " has no alias " + quoted(name));
                }
                yield keeping(old, other -> !other.equals(index));
            }
            case DROP -> {
                if (old == null) {
                    throw new DunlinException(Kind.NO_SUCH_INDEX, "no alias is named " + quoted(name));
                }
                yield null;
            }
        };
    }

    /** Takes an index that has been dropped out of its aliases. */
    public Aliases without(String index) {
        return map(alias -> keeping(alias, other -> !other.equals(index)));
    }

    /** Leaves out the indexes that are gone, and any alias whose name an index has been copied in under. */
    Aliases among(Set<String> indexes) {
        return map(alias -> indexes.contains(alias.name()) ? null : keeping(alias, indexes::contains));
    }

    private Aliases map(Function<Alias, @Nullable Alias> change) {
        Map<String, Alias> changed = new TreeMap<>(byName);
        byName.forEach((name, alias) -> changed.compute(name, (_, _) -> change.apply(alias)));
        return new Aliases(changed);
    }

    private static @Nullable Alias keeping(Alias alias, Predicate<String> kept) {
        List<String> indexes = alias.indexes().stream().filter(kept).toList();
        return indexes.isEmpty()
                ? null
                : new Alias(alias.name(), indexes, alias.writeIndex().filter(kept));
    }

    /** Refuses to create, restore or drop an index under an alias's name. */
    public void refuse(String name) {
        if (byName.containsKey(name)) {
            throw refusal(
                    quoted(name) + " is an alias. To create, restore or drop an index, give that index's own name");
        }
    }

    /** Returns the changes that make these aliases where there are none. */
    public List<AliasChange> asChanges() {
        List<AliasChange> changes = new ArrayList<>();
        for (Alias alias : byName.values()) {
            alias.indexes().forEach(index -> changes.add(AliasChange.add(alias.name(), index)));
            alias.writeIndex().ifPresent(index -> changes.add(AliasChange.write(alias.name(), index)));
        }
        return changes;
    }

    public String encode() {
        return byName.values().stream()
                .map(alias -> String.join(
                        "=",
                        alias.name(),
                        String.join(",", alias.indexes()),
                        alias.writeIndex().orElse("")))
                .collect(Collectors.joining(" "));
    }

    public static Aliases decode(String text) {
        Map<String, Alias> byName = new TreeMap<>();
        for (String entry : text.isEmpty() ? List.<String>of() : List.of(text.split(" ", -1))) {
            String[] parts = entry.split("=", -1);
            if (parts.length != 3) {
                throw new DunlinException(Kind.CORRUPT, "a list of aliases is not one");
            }
            Optional<String> writeIndex = Optional.of(parts[2]).filter(index -> !index.isEmpty());
            byName.put(parts[0], new Alias(parts[0], List.of(parts[1].split(",", -1)), writeIndex));
        }
        return new Aliases(byName);
    }

    private static String quoted(String name) {
        return '"' + name + '"';
    }

    private static DunlinException refusal(String problem) {
        return new DunlinException(Kind.BAD_REQUEST, problem);
    }
}
