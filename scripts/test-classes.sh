# Sourced by the scripts beside it. Sets $root, and $test_classpath to the commands' tests with all that they need,
# which it compiles unless TEST_CLASSPATH names them.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
source "$root/scripts/find-jdk.sh"
find_jdk

test_classpath=${TEST_CLASSPATH:-}
if [ -z "$test_classpath" ]; then
    "$root/build" --quiet --batch-mode -Dquick -pl tools/cli -am test-compile dependency:build-classpath \
        -Dmdep.outputFile=target/test.classpath >&2
    built=$root/tools/cli/target
    test_classpath=$built/test-classes:$built/classes:$(cat "$built/test.classpath")
fi
