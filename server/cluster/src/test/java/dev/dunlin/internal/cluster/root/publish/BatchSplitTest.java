package dev.dunlin.internal.cluster.root.publish;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.model.Document;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class BatchSplitTest {
    /** One shard, whose records take two of the documents. */
    private static final Topics TOPICS =
            new Topics(new Kafka.Topic("writes", "id", 1, 1), new TopicPartition("reports", 0), 4500);

    private static Document document(String id) {
        return Document.of(id, "{\"text\":\"" + "x".repeat(1000) + "\"}");
    }

    private static Write update(String id) {
        return Write.update(Update.of(document(id)));
    }

    private static void assertSplit(List<List<Integer>> parts, List<Integer> deferred, Write... writes) {
        WriteBatch batch = new WriteBatch();
        List.of(writes).forEach(batch::add);
        assertEquals(
                parts,
                new BatchSplit(batch, TOPICS)
                        .parts.stream().map(BatchSplit.Part::positions).toList());
        assertEquals(
                deferred,
                IntStream.range(0, batch.size())
                        .filter(batch::isDeferred)
                        .boxed()
                        .toList());
    }

    @Test
    void noWriteOvertakesOneOfItsIdThatAReplicaMayDefer() {
        Write put = Write.put(document("a"));
        assertSplit(List.of(List.of(0, 1), List.of(2)), List.of(), put, put, put);
        assertSplit(List.of(List.of(0, 1)), List.of(2, 3), update("a"), update("a"), put, Write.delete("a"));
        assertSplit(List.of(List.of(0, 1), List.of(3)), List.of(2), update("b"), put, update("a"), update("c"));
        assertSplit(List.of(List.of(0, 1), List.of(2)), List.of(), put, update("b"), update("a"));
    }
}
