package dev.dunlin.internal.spark;

import java.io.Serializable;
import org.apache.spark.Partitioner;

/** The key of the build's shuffle: where an item goes, and where in the input it stood. */
record Place(int shard, int split, long ordinal) implements Comparable<Place>, Serializable {
    @Override
    public int compareTo(Place other) {
        return split != other.split ? Integer.compare(split, other.split) : Long.compare(ordinal, other.ordinal);
    }

    /** Gives each shard the partition of its number. */
    static final class ByShard extends Partitioner {
        private static final long serialVersionUID = 1;

        private final int shards;

        ByShard(int shards) {
            this.shards = shards;
        }

        @Override
        public int numPartitions() {
            return shards;
        }

        @Override
        public int getPartition(Object key) {
            return ((Place) key).shard();
        }
    }
}
