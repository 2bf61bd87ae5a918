package dev.dunlin.internal.build.live;

import dev.dunlin.internal.build.document.ExactStrings;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.format.column.ParentLayout;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.segment.NestedObjects;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The objects of a live segment's outermost nested fields, in its pages. The segment's writer owns it. */
final class LiveObjects {
    private final Pages pages;
    private final Analyzer analyzer;
    private final Map<String, Path> paths = new HashMap<>();
    private @Nullable Map<String, NestedObjects> view = Map.of();

    LiveObjects(Pages pages, Analyzer analyzer) {
        this.pages = pages;
        this.analyzer = analyzer;
    }

    /** Adds the objects of a parent, whose number must be higher than any before. */
    void add(int parent, ParsedDocument parsed) {
        for (ParsedDocument.Nested each : parsed.nested()) {
            view = null;
            paths.computeIfAbsent(each.path(), _ -> new Path()).add(parent, each.object());
        }
    }

    /** Returns the objects added so far. */
    Map<String, NestedObjects> view() {
        if (view == null) {
            Map<String, NestedObjects> views = new HashMap<>();
            paths.forEach((name, path) -> views.put(name, path.view()));
            view = Map.copyOf(views);
        }
        return view;
    }

    /** The objects of one field. */
    private final class Path {
        private final TermTable terms = new TermTable(pages);
        private final Inverter inverter = new Inverter(pages, terms);
        private final LiveColumns columns = new LiveColumns(pages);
        private final ExactStrings strings = new ExactStrings();
        private final LiveLongs parents = new LiveLongs(pages, true);
        private final LiveLongs starts = new LiveLongs(pages, true);
        private final LiveObjects nested = new LiveObjects(pages, analyzer);

        private int mostObjects;

        void add(int parent, ParsedDocument object) {
            int number = parents.size();
            while (starts.size() <= parent) {
                starts.add(number);
            }
            parents.add(parent);
            mostObjects = Math.max(mostObjects, number + 1 - (int) starts.get(parent));
            inverter.document = number;
            object.invert(analyzer, inverter);
            columns.add(number, object, strings);
            nested.add(number, object);
        }

        NestedObjects view() {
            return new NestedObjects(
                    ParentLayout.link(parents.view(), starts.view(), mostObjects),
                    inverter.fields.values().stream()
                            .filter(field -> field.documentCount > 0)
                            .map(field -> field.view(terms.slots(), parents.size()))
                            .toList(),
                    columns.view().all(),
                    strings.missing(),
                    nested.view());
        }
    }
}
