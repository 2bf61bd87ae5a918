package dev.dunlin.internal.search.query;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How many optional clauses must match: {@code 2}, {@code -1}, {@code 75%}, {@code -25%} or {@code 2<-25% 9<-3}. */
public record MinimumShouldMatch(List<Rule> rules) {
    private static final Pattern RULE = Pattern.compile("(?:(\\d{1,9})\\s*<\\s*)?([-+]?\\d{1,9})(%?)(?:\\s+|$)");

    /** Holds where there are more clauses than {@code above}. A negative amount says how many may be missing. */
    public record Rule(int above, int amount, boolean percent) {}

    static MinimumShouldMatch read(JsonValue json) {
        String text = json.text().strip();
        List<Rule> rules = new ArrayList<>();
        Matcher rule = RULE.matcher(text);
        for (int at = 0; at == 0 || at < text.length(); at = rule.end()) {
            if (!rule.region(at, text.length()).lookingAt()
                    || (rule.group(1) == null && rule.end() - rule.start() < text.length())) {
                throw json.wrong("must be a number or a percentage, such as 2, -1, 75% or 3<90%");
            }
            int above = rule.group(1) == null ? -1 : Integer.parseInt(rule.group(1));
            rules.add(new Rule(
                    above, Integer.parseInt(rule.group(2)), !rule.group(3).isEmpty()));
        }
        return new MinimumShouldMatch(List.copyOf(rules));
    }

    /** Returns how many of so many clauses must match. It may be more than there are. */
    public int of(int clauses) {
        long needed = clauses;
        for (int i = 0; i < rules.size() && clauses > rules.get(i).above; i++) {
            Rule rule = rules.get(i);
            long amount = rule.percent ? (long) clauses * rule.amount / 100 : rule.amount;
            needed = rule.amount < 0 ? clauses + amount : amount;
        }
        return Math.clamp(needed, 0, Integer.MAX_VALUE);
    }
}
