package dev.dunlin.internal.cluster.shard;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.FieldCatalog;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;

/** The catalog of one of the indexes that a read covers. Every other statistic is merged over all of them. */
public record IndexCatalog(String index) implements Statistic<FieldCatalog> {
    @Override
    public FieldCatalog answer(Snapshot shard, Deadline deadline) {
        return FieldCatalog.STATISTIC.answer(shard, deadline);
    }

    @Override
    public FieldCatalog merge(FieldCatalog one, FieldCatalog other) {
        return FieldCatalog.STATISTIC.merge(one, other);
    }

    @Override
    public void packAnswer(FieldCatalog catalog, Packer out) {
        FieldCatalog.STATISTIC.packAnswer(catalog, out);
    }

    @Override
    public FieldCatalog unpackAnswer(Unpacker in) {
        return FieldCatalog.STATISTIC.unpackAnswer(in);
    }
}
