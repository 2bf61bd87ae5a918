package dev.dunlin.internal.util;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread's reusable objects. Segments are shared and immutable, so whatever state a read needs comes from the
 * caller's scratch, under keys that each tier keeps to itself.
 */
public final class Scratch {
    private static final AtomicInteger KEYS = new AtomicInteger();

    /** Names one kind of object. Keep each in a static field. */
    public static final class Key<T> {
        private final int index = KEYS.getAndIncrement();
        private final Function<Scratch, T> factory;

        public Key(Supplier<T> factory) {
            this(scratch -> factory.get());
        }

        private Key(Function<Scratch, T> factory) {
            this.factory = factory;
        }

        /** Names a kind of object that is made from others of its scratch. */
        public static <T> Key<T> using(Function<Scratch, T> factory) {
            return new Key<>(factory);
        }
    }

    private final List<Pool<?>> pools = new ArrayList<>();
    private @Nullable Object[] poolByKey = new Object[0];
    private @Nullable Object[] sharedByKey = new Object[0];

    /** Lends an object until {@link #recycle()}. */
    @SuppressWarnings("unchecked") // A key's slot only ever holds a pool of that key's type.
    public <T> T take(Key<T> key) {
        makeRoom(key);
        Pool<T> pool = (Pool<T>) poolByKey[key.index];
        if (pool == null) {
            pool = new Pool<>(() -> key.factory.apply(this));
            poolByKey[key.index] = pool;
            pools.add(pool);
        }
        return pool.take();
    }

    /** Returns the same object every time, for work that ends within one call. */
    @SuppressWarnings("unchecked") // A key's slot only ever holds an object of that key's type.
    public <T> T shared(Key<T> key) {
        makeRoom(key);
        T object = (T) sharedByKey[key.index];
        if (object == null) {
            object = key.factory.apply(this);
            sharedByKey[key.index] = object;
        }
        return object;
    }

    /** Takes back everything lent by {@link #take}. */
    public void recycle() {
        for (int i = 0; i < pools.size(); i++) {
            pools.get(i).recycle();
        }
    }

    private void makeRoom(Key<?> key) {
        if (key.index >= poolByKey.length) {
            poolByKey = Arrays.copyOf(poolByKey, KEYS.get());
            sharedByKey = Arrays.copyOf(sharedByKey, poolByKey.length);
        }
    }
}
