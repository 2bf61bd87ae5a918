package dev.dunlin.internal.cluster;

import static dev.dunlin.internal.cluster.Rig.WRITES;
import static dev.dunlin.internal.cluster.Rig.assertMentions;
import static dev.dunlin.internal.cluster.Rig.failureOf;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.Dunlin;
import dev.dunlin.internal.cluster.Rig.Member;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.root.publish.Publisher;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.IndexOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** How aliases get from a root to the first shard's replicas, stay there, and come back to every root. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ClusterAliasesTest {
    @TempDir
    Path scratch;

    private Rig rig;

    @AfterEach
    void close() {
        rig.close();
    }

    private CompletableFuture<?> change(AliasChange... changes) {
        return rig.changes().apply("", new Command.ChangeAliases(List.of(changes)));
    }

    private String known() {
        return rig.publisher().membership().aliases().encode();
    }

    @Test
    void aRootKnowsAChangeWhenItIsAnsweredAndALaterRootLearnsIt() {
        rig = new Rig(scratch, 2);
        rig.start("first", 0);
        Member other = rig.start("other", 1);
        rig.create("a");
        rig.create("b");
        change(AliasChange.set("x", "a"), AliasChange.write("x", "b")).join();
        assertEquals("x=a,b=b", known());
        assertMentions("no index is named \"c\"", failureOf(change(AliasChange.drop("x"), AliasChange.set("y", "c"))));
        assertMentions("is an alias", failureOf(rig.changes().apply("x", new Command.Create(Settings.NONE, true))));
        assertEquals(List.of("a", "b"), other.engine().indexNames());
        rig.changes().apply("b", new Command.Drop()).join();
        assertEquals("x=a=", known());
        try (Publisher later = new Publisher(rig.kafka, Topics.open(rig.kafka, rig.options), rig.clockNs::get)) {
            Rig.until(() -> later.membership().aliases().encode().equals("x=a="));
        }
    }

    @Test
    void aReplicaFromBackupsOfDifferentTimesHasTheSameAliasesAndIndexes() {
        rig = new Rig(scratch, 1);
        Member first = rig.start("first", 0);
        rig.create("a");
        rig.create("b");
        change(AliasChange.set("kept", "a"), AliasChange.set("brief", "b")).join();
        rig.kafka.expire(WRITES, 0);
        first.engine().backup(first.engine().index("a"), scratch.resolve("second"));
        failureOf(rig.changes().apply("brief", new Command.Create(Settings.NONE, false)));
        change(AliasChange.drop("brief"), AliasChange.add("kept", "b")).join();
        first.engine().backup(first.engine().index("b"), scratch.resolve("second"));
        change(AliasChange.set("late", "b")).join();

        Member second = rig.start("second", 0);
        assertEquals("kept=a,b= late=b=", second.engine().aliases().encode());
        assertEquals(List.of("a", "b"), second.engine().indexNames());
        rig.stop(first);
        change(AliasChange.drop("late")).join();
        assertEquals("kept=a,b=", known());
    }

    @Test
    void aNewClusterTakesOverTheAliasesOfOneServer() {
        try (Dunlin dunlin = Dunlin.open(scratch.resolve("own"))) {
            dunlin.createIndex("a", IndexOptions.defaults());
            dunlin.changeAliases(AliasChange.write("x", "a"));
        }
        rig = new Rig(scratch, 1);
        rig.start("own", 0);
        assertEquals("x=a=a", known());
    }
}
