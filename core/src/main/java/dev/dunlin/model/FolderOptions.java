package dev.dunlin.model;

/** How a process writes a data folder. These may differ each time the folder is opened. Immutable. */
public final class FolderOptions {
    private static final long MEBIBYTE = 1 << 20;

    private final Durability durability;
    private final long memoryBytes;

    private FolderOptions(Durability durability, long memoryBytes) {
        if (memoryBytes < 4 * MEBIBYTE) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "the memory budget must be at least 4 MiB, not " + memoryBytes + " bytes");
        }
        this.durability = durability;
        this.memoryBytes = memoryBytes;
    }

    /** Returns {@link Durability#SYNC}, and a budget of a quarter of the heap's limit, from 32 to 256 MiB. */
    public static FolderOptions defaults() {
        return new FolderOptions(
                Durability.SYNC, Math.clamp(Runtime.getRuntime().maxMemory() / 4, 32 * MEBIBYTE, 256 * MEBIBYTE));
    }

    public FolderOptions withDurability(Durability durability) {
        return new FolderOptions(durability, memoryBytes);
    }

    /**
     * Sets the off-heap memory that all indexes share for unsealed writes. Bulk loads share as much again on the heap,
     * up to a quarter of it.
     */
    public FolderOptions withMemoryBytes(long memoryBytes) {
        return new FolderOptions(durability, memoryBytes);
    }

    public Durability durability() {
        return durability;
    }

    public long memoryBytes() {
        return memoryBytes;
    }
}
