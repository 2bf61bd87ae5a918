package dev.dunlin.internal.cli.importer;

import java.util.Optional;

/** The documents that are in the index which an import writes to. Only bulk files ask. */
public interface Existing {
    /** Stands for an index that has no documents, and is never written. */
    Existing NONE = new Existing() {
        @Override
        public Optional<String> get(String id) {
            return Optional.empty();
        }

        @Override
        public boolean wasEmpty() {
            return true;
        }

        @Override
        public boolean storesText() {
            return false;
        }
    };

    /** Returns a document's fields as a JSON object. */
    Optional<String> get(String id);

    /** Whether the index had no documents when it was first asked about. */
    boolean wasEmpty();

    boolean storesText();
}
