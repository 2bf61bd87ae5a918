package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.cluster.kafka.Topic;
import dev.dunlin.internal.node.cluster.ClusterException;

/** The bookmark that says how far an index has read one partition of a followed topic. It is empty at first. */
final class SourceOffset {
    private static final char SEPARATOR = '@';

    private SourceOffset() {}

    static String bookmark(String source) {
        return "follow." + source;
    }

    static String of(Topic topic, long offset) {
        return topic.id() + SEPARATOR + offset;
    }

    /** Returns the offset in a bookmark that is not empty, and throws if it is one in an earlier topic. */
    static long parse(String value, Topic topic, String index) {
        int separator = value.lastIndexOf(SEPARATOR);
        if (!value.substring(0, separator).equals(topic.id())) {
            throw new ClusterException("the topic " + topic.name() + " has been deleted and made again since the index "
                    + index + " read it. " + remedy(index));
        }
        return Long.parseLong(value.substring(separator + 1));
    }

    static String remedy(String index) {
        return "Without --follow the node serves what it has. To read the topic from its start, drop the index "
                + index;
    }
}
