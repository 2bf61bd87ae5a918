package dev.dunlin.internal.importer.table;

import static dev.dunlin.internal.base.util.Printable.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.importer.input.BadRecord;
import dev.dunlin.internal.importer.table.TableOptions.DateOrder;
import dev.dunlin.internal.importer.table.TableOptions.DecimalMark;
import dev.dunlin.internal.schema.Dates;
import dev.dunlin.internal.schema.HeaderName;
import dev.dunlin.internal.schema.Spelling;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Makes fields of a table's cells. A column's type is what the schema says, or else what its first rows show. */
public final class ColumnTypes {
    /** Reads the cells of one column, none of them empty. */
    interface CellReader {
        /** Returns the cell's value as JSON. The failure's reason follows the cell's text in a message. */
        String json(String cell) throws BadRecord;
    }

    /** Nobody sorts by these, and everybody searches them, even for "1984". */
    private static final Set<String> PROSE =
            words("text title name subject headline body content contents description");

    /** What stands for no value, with the errors of spreadsheets. */
    private static final Set<String> MISSING =
            words("null n/a #n/a na nan none \\n - – — #div/0! #value! #ref! #name? #num! #null!");

    // Booleans, as people and the translations of spreadsheets write them.
    private static final Set<String> TRUE =
            words("true t yes y on 1 wahr ja vrai oui verdadero verdadeiro vero waar prawda sí si sì sim истина да");
    private static final Set<String> FALSE =
            words("false f no n off 0 falsch nein faux non falso onwaar nee fałsz não ложь нет");

    private final TableOptions options;
    private final boolean semicolons;
    private final BiConsumer<Long, String> notes;
    private final List<Column> columns = new ArrayList<>();

    /** A note at line 0 is about the whole file. */
    public ColumnTypes(TableFinder.Table table, TableOptions options, BiConsumer<Long, String> notes) {
        this.options = options;
        this.semicolons = table.rows().separator == ';';
        this.notes = notes;
        Map<String, FieldOptions> declared = options.schema().fields();
        for (int at = 0; at < table.names().size(); at++) {
            // The header "Release Date" finds a field that is declared as release_date, releaseDate or Release-Date.
            String name = table.names().get(at);
            List<String> alike = declared.keySet().stream()
                    .filter(field -> bare(field).equals(bare(name)))
                    .toList();
            String field = alike.size() == 1 ? alike.getFirst() : name;
            if (at != table.key() || declared.containsKey(field)) {
                columns.add(new Column(at, field, declared.get(field)));
            }
        }
    }

    private static Set<String> words(String list) {
        return Set.of(list.split(" ", -1));
    }

    private static String bare(String name) {
        return HeaderName.of(name).replace("_", "").replace("-", "");
    }

    /** Returns whether the rows after the first could tell anything. A stream of plain text need not wait for them. */
    public boolean needsSample(List<String> firstRow) {
        return columns.stream().anyMatch(column -> column.mayBeTyped(firstRow.get(column.number)));
    }

    /** Takes the cells of one of the first rows as evidence. */
    public void sample(List<String> row) {
        for (Column column : columns) {
            String cell = row.get(column.number);
            if (!cell.isEmpty() && !isMissing(cell)) {
                column.sample.add(cell);
            }
        }
    }

    /** Ends the sampling. */
    public void decide() {
        columns.forEach(column -> column.amounts = column.most(NumberCells::isAmount));
        Set<DecimalMark> marks = shown(columns.stream().filter(Column::isNumeric), NumberCells::markOf);
        Set<DateOrder> orders = shown(columns.stream().filter(Column::holdsDates), DateCells::orderOf);
        columns.forEach(column -> column.decide(marks, orders));
    }

    /** Returns the conventions that the sampled cells of some columns show. */
    private static <T> Set<T> shown(Stream<Column> columns, Function<String, Optional<T>> convention) {
        return columns.flatMap(column -> column.sample.stream())
                .flatMap(cell -> convention.apply(cell).stream())
                .collect(Collectors.toSet());
    }

    /** Columns of one name give one field of several values. */
    public JsonObject fieldsOf(RowParser.Row row) throws BadRecord {
        Map<String, List<String>> values = new LinkedHashMap<>();
        for (Column column : columns) {
            String json = column.json(row.cells().get(column.number), row.line());
            if (json != null) {
                values.computeIfAbsent(column.field, _ -> new ArrayList<>(1)).add(json);
            }
        }
        JsonObject fields = new JsonObject();
        values.forEach(fields::addJson);
        return fields;
    }

    /** Returns whether a cell among typed values only says that there is none. */
    private static boolean isMissing(String cell) {
        return cell.length() <= "#div/0!".length() && MISSING.contains(cell.toLowerCase(Locale.ROOT));
    }

    private static boolean isPlainBoolean(String cell) {
        return cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
    }

    private static String booleanOf(String cell) throws BadRecord {
        String word = cell.toLowerCase(Locale.ROOT);
        if (!TRUE.contains(word) && !FALSE.contains(word)) {
            throw new BadRecord("is neither true nor false");
        }
        return Boolean.toString(TRUE.contains(word));
    }

    private final class Column {
        final int number;
        final String field;
        final @Nullable FieldType type;
        final List<String> sample = new ArrayList<>();
        private final @Nullable FieldOptions declared;

        /** Whether the type is left to the cells. */
        private final boolean isInferred;

        private final Set<String> noted = new HashSet<>();

        /** Without one, cells are strings. */
        private @Nullable CellReader reader;

        /** Which cells of an undeclared column the reader takes. The others stay strings. */
        private Predicate<String> fits = _ -> true;

        private boolean amounts;

        Column(int number, String field, @Nullable FieldOptions declared) {
            this.number = number;
            this.field = field;
            this.declared = declared;
            this.type = declared == null ? null : declared.type();
            this.isInferred = options.infers() && declared == null && !PROSE.contains(field);
        }

        boolean mayBeTyped(String first) {
            return isInferred
                    ? first.isEmpty()
                            || isMissing(first)
                            || isPlainBoolean(first)
                            || NumberCells.looksLikeNumber(first)
                            || DateCells.looksLikeDate(first)
                    : type != null && type != FieldType.TEXT && type != FieldType.KEYWORD;
        }

        boolean isNumeric() {
            return type == FieldType.INTEGER
                    || type == FieldType.FLOAT
                    || (most(this::isNumber) && sample.stream().noneMatch(NumberCells::isCode));
        }

        /** Among amounts, {@code (5)} is a number too. */
        private boolean isNumber(String cell) {
            return NumberCells.isPlain(cell) || (amounts && NumberCells.looksLikeNumber(cell));
        }

        boolean holdsDates() {
            return type == FieldType.DATE || most(DateCells::looksLikeDate);
        }

        /** Returns whether two in three of an undeclared column's first cells pass a test. The others are odd ones. */
        private boolean most(Predicate<String> test) {
            return isInferred
                    && !sample.isEmpty()
                    && 3 * sample.stream().filter(test).count() >= 2L * sample.size();
        }

        /** What the column's own cells show counts for more than what the whole table's do. */
        void decide(Set<DecimalMark> marks, Set<DateOrder> orders) {
            if (isNumeric()) {
                Set<DecimalMark> own = shown(Stream.of(this), NumberCells::markOf);
                CellReader numbers = new NumberCells(
                        options.decimal(), own.isEmpty() ? marks : own, type == FieldType.INTEGER, semicolons);
                fits = this::isNumber;
                boolean stays = isInferred && (!readsSample(numbers) || (amounts && indexReadsAlike(numbers)));
                reader = stays ? null : numbers;
            } else if (holdsDates()) {
                decideDates(orders);
            } else if (type == FieldType.BOOLEAN || most(ColumnTypes::isPlainBoolean)) {
                fits = ColumnTypes::isPlainBoolean;
                reader = ColumnTypes::booleanOf;
            } else if (most(NumberCells::looksLikeNumber)) {
                // Whoever has a column of mostly numbers expects to sort by it, and should learn why that may not work.
                sample.stream()
                        .filter(cell -> !NumberCells.isPlain(cell))
                        .findFirst()
                        .ifPresent(stray -> noteText(
                                quote(stray) + " is not a plain number; for numbers, declare it with --schema"));
            }
            sample.clear();
        }

        /** The index reads dates in strings, so undeclared ones stay as typed unless their order is known only here. */
        private void decideDates(Set<DateOrder> orders) {
            Set<DateOrder> own = shown(Stream.of(this), DateCells::orderOf);
            CellReader dates = new DateCells(
                    declared == null ? FieldOptions.of(FieldType.DATE) : declared,
                    options.dateOrder(),
                    own.isEmpty() ? orders : own);
            fits = DateCells::looksLikeDate;
            boolean stays = isInferred
                    && (!readsSample(dates)
                            || (options.dateOrder() == null && own.size() == 1 && most(DateCells::isCompact))
                            || most(cell -> Dates.parse(cell) != null && options.dateOrder() == null));
            reader = stays ? null : dates;
        }

        /** Returns whether the index finds the same numbers in the cells as they are, so that they can keep their currency. */
        private boolean indexReadsAlike(CellReader numbers) {
            Value value = new Value();
            try {
                for (String cell : sample.stream().filter(fits).toList()) {
                    byte[] text = cell.getBytes(UTF_8);
                    if (!Spelling.isNumber(text, 0, text.length, value)
                            || value.toDouble() != Double.parseDouble(numbers.json(cell))) {
                        return false;
                    }
                }
                return true;
            } catch (BadRecord _) {
                return false;
            }
        }

        private boolean readsSample(CellReader cells) {
            for (String cell : sample.stream().filter(fits).toList()) {
                try {
                    cells.json(cell);
                } catch (BadRecord bad) {
                    noteText(quote(cell) + " " + bad.reason());
                    return false;
                }
            }
            return true;
        }

        /** Returns a cell as JSON, or null if it has no value. */
        @Nullable
        String json(String cell, long line) throws BadRecord {
            if (reader == null || cell.isEmpty()) {
                return cell.isEmpty() ? null : JsonObject.quote(cell);
            } else if (isMissing(cell)) {
                noteOnce("missing", line, cell, "is taken for no value");
                return null;
            }
            try {
                if (isInferred && !fits.test(cell)) {
                    throw new BadRecord("is unlike the column's other values");
                }
                String json = reader.json(cell);
                if (isInferred && !StringUtils.unwrap(json, '"').equalsIgnoreCase(cell)) {
                    noteOnce("respelled", line, cell, "is read as " + json + "; --strings or --schema says otherwise");
                }
                return json;
            } catch (BadRecord bad) {
                if (!isInferred) {
                    throw new BadRecord(
                            "field " + quote(field) + " is " + type + ", but " + quote(cell) + " " + bad.reason());
                }
                noteOnce("text", line, cell, bad.reason() + ". It stays text");
                return JsonObject.quote(cell);
            }
        }

        private void noteText(String reason) {
            notes.accept(0L, "column " + quote(field) + " is read as text: " + reason);
        }

        private void noteOnce(String kind, long line, String cell, String what) {
            if (noted.add(kind)) {
                notes.accept(line, "in column " + quote(field) + ", " + quote(cell) + " " + what);
            }
        }
    }
}
