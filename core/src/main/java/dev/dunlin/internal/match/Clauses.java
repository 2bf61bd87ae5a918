package dev.dunlin.internal.match;

/** A conjunction's positive clauses in the order of evaluation: required ones by cost, then optional ones by score. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class Clauses {
    private Matchers required;
    private Matchers optional;
    private double[] fromHereOn = new double[8];

    void open(Group group) {
        required = group.required;
        optional = group.optional;
        required.sortCheapestFirst();
        optional.sortHighestScoreFirst();
        if (fromHereOn.length <= size()) {
            fromHereOn = new double[size() + 1];
        }
        fromHereOn[size()] = 0;
        for (int i = size() - 1; i >= 0; i--) {
            fromHereOn[i] = fromHereOn[i + 1] + get(i).maxScore;
        }
    }

    int size() {
        return required.size() + optional.size();
    }

    boolean isRequired(int index) {
        return index < required.size();
    }

    Matcher get(int index) {
        return isRequired(index) ? required.get(index) : optional.get(index - required.size());
    }

    Matcher lead() {
        return required.get(0);
    }

    /** Returns the most that the clauses from an index on can add to a score. */
    double maxFrom(int index) {
        return fromHereOn[index];
    }

    /** Returns how many of the first clauses a document needs: the required ones, and those the floor calls for. */
    int neededFor(double floor) {
        int needed = required.size();
        while (needed < size() && fromHereOn[0] - get(needed).maxScore < floor) {
            needed++;
        }
        return needed;
    }

    boolean areAllLists() {
        for (int i = 0; i < size(); i++) {
            if (get(i).list() == null && !(get(i) instanceof ConstantScore)) {
                return false;
            }
        }
        return true;
    }
}
