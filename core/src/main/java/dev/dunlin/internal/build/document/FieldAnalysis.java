package dev.dunlin.internal.build.document;

import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.schema.nearby.Companions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An index's declared fields, with the analyzers that its text fields have of their own. One thread owns it. */
public final class FieldAnalysis {
    private final Fields fields;
    private final Map<String, Analyzer> analyzers = new HashMap<>();
    private final Map<String, List<Companions.Companion>> companions = new HashMap<>();
    private final Map<String, List<String>> subFields = new HashMap<>();

    private @Nullable FieldAnalysis forObjects;

    public FieldAnalysis(Fields fields) {
        this.fields = fields;
        for (String name : fields.schema().fields().keySet()) {
            String parent = SubFields.parentOf(fields, name);
            if (parent != null) {
                subFields.computeIfAbsent(parent, _ -> new ArrayList<>()).add(name);
            }
        }
    }

    /** Returns a twin for nested objects, whose text another thread analyzes than that of their documents. */
    FieldAnalysis forObjects() {
        if (forObjects == null) {
            forObjects = new FieldAnalysis(fields);
        }
        return forObjects;
    }

    public Fields fields() {
        return fields;
    }

    /** Returns a text field's analyzer, or null if it has the index's. */
    @Nullable
    Analyzer analyzerOf(String field) {
        String name = fields.analyzerOf(field);
        return name.equals(fields.analyzer()) ? null : analyzers.computeIfAbsent(name, Analyzers::create);
    }

    /** Returns the {@link SubFields} that also take a field's values. */
    List<String> subFieldsOf(String field) {
        return subFields.getOrDefault(field, List.of());
    }

    /** Returns the hidden fields that are made from a text field's values. */
    List<Companions.Companion> companionsOf(String field) {
        return fields.pairsOf(field) == 0
                ? List.of()
                : companions.computeIfAbsent(
                        field, name -> Companions.of(name, fields.analyzerOf(name), fields.pairsOf(name)));
    }
}
