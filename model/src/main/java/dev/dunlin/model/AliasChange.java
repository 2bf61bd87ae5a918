package dev.dunlin.model;

import java.util.Locale;

/**
 * One step of a change to the aliases. The steps of a call apply in order, and take effect together or not at all.
 *
 * @param index empty for {@link Action#DROP}
 */
public record AliasChange(Action action, String alias, String index) {
    /** What a step does. The factory methods of the same names describe each. */
    public enum Action {
        SET,
        ADD,
        WRITE,
        REMOVE,
        DROP;

        /** Returns the action with a name in lower case, or throws {@code BAD_REQUEST}. */
        public static Action of(String name) {
            for (Action action : values()) {
                if (action.toString().equals(name)) {
                    return action;
                }
            }
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST, "an alias's action must be set, add, write, remove or drop");
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public AliasChange {
        if (index.isEmpty() != (action == Action.DROP)) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "the action \"" + action + (index.isEmpty() ? "\" needs an index" : "\" takes no index"));
        }
    }

    /** Has the alias stand for this index alone, whatever it stood for before. */
    public static AliasChange set(String alias, String index) {
        return new AliasChange(Action.SET, alias, index);
    }

    /** Adds an index to the alias, which is created if need be. */
    public static AliasChange add(String alias, String index) {
        return new AliasChange(Action.ADD, alias, index);
    }

    /** Adds an index too, and has it take the alias's writes. */
    public static AliasChange write(String alias, String index) {
        return new AliasChange(Action.WRITE, alias, index);
    }

    /** Takes an index out of the alias, which must have it. An alias ends with its last index. */
    public static AliasChange remove(String alias, String index) {
        return new AliasChange(Action.REMOVE, alias, index);
    }

    /** Removes the alias, which must exist. Its indexes stay. */
    public static AliasChange drop(String alias) {
        return new AliasChange(Action.DROP, alias, "");
    }
}
