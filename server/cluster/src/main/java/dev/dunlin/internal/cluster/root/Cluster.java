package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.contract.Changes;
import dev.dunlin.internal.cluster.contract.Membership;
import dev.dunlin.internal.cluster.link.Fanout;
import dev.dunlin.internal.cluster.link.Peers;

/** What all of a root's handlers share. Each part is thread-safe. */
record Cluster(
        Membership membership,
        Changes changes,
        Peers peers,
        Memory memory,
        Planners planners,
        Workers workers,
        Turnstile deepFacets,
        Stamps stamps) {
    Fanout fanout(String index, long deadlineNs) {
        return new Fanout(peers, index, index.hashCode(), deadlineNs, false);
    }

    Inquiry inquiry(String index, long deadlineNs) {
        return new Inquiry(fanout(index, deadlineNs), memory, index);
    }
}
