package dev.dunlin.internal.cluster.kafka;

import dev.dunlin.internal.index.alias.Aliases;

/**
 * A cluster's aliases. The first shard keeps them with its offset, and its heartbeats carry them to the roots.
 *
 * @param version how often they have changed, by which a root tells a replica that is behind
 */
public record VersionedAliases(long version, Aliases aliases) {
    public static final VersionedAliases NONE = new VersionedAliases(0, Aliases.NONE);

    public VersionedAliases next(Aliases changed) {
        return changed.equals(aliases) ? this : new VersionedAliases(version + 1, changed);
    }

    /** Returns no text for a cluster that never had an alias. */
    public String encode() {
        return version == 0 ? "" : version + ":" + aliases.encode();
    }

    public static VersionedAliases decode(String text) {
        int colon = text.indexOf(':');
        return colon < 0
                ? NONE
                : new VersionedAliases(
                        Long.parseLong(text.substring(0, colon)), Aliases.decode(text.substring(colon + 1)));
    }
}
