# Sourced by ./dunlin in a checkout, after application.sh, for the cluster commands alone. So nothing else waits for
# Kafka. It keeps $application/cluster up to date, and for "cluster local" fetches the broker's jars into $broker.

broker=$root/target/broker

# Arguments: the folder to keep, what to say, the folder that Maven fills, and Maven's own arguments.
fill_folder() {
    local folder=$1 message=$2 built=$3 log=$root/target/cluster.log
    shift 3
    echo "$message" >&2
    rm -rf "$built"
    touch "$folder.stamp"
    if ! "$root/build" --batch-mode --quiet "$@" >"$log" 2>&1; then
        tail -n 40 "$log" >&2
        echo "That failed. Maven's whole output is in $log" >&2
        return 1
    fi
    mv "$folder.stamp" "$built/stamp"
    rm -rf "$folder"
    mv "$built" "$folder"
}

# Arguments: a folder, and its sources.
is_fresh() {
    [ -f "$1/stamp" ] && [ -z "$(find "${@:2}" -newer "$1/stamp" -print -quit)" ]
}

build_cluster_if_stale() {
    local module=$root/server/cluster
    {
        lock_build
        is_fresh "$application/cluster" "$module/pom.xml" "$module/src/main" ||
            fill_folder "$application/cluster" "Building the cluster module. This happens once." \
                "$module/target/launcher/cluster" -Dquick -Dlauncher -Dmaven.test.skip -pl server/cluster -am package
    } 9>"$root/target/application.lock" </dev/null
}

fetch_broker_if_stale() {
    local pom=$root/server/cluster/broker/pom.xml
    {
        lock_build
        is_fresh "$broker" "$pom" ||
            fill_folder "$broker" "Fetching a Kafka broker through Maven. This happens once." "$broker.new" \
                -f "$pom" dependency:copy-dependencies -DincludeScope=runtime "-DoutputDirectory=$broker.new"
    } 9>"$root/target/application.lock" </dev/null
}
