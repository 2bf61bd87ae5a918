package dev.dunlin.internal.cli.command;

import picocli.CommandLine.Command;

@Command(
        header = "Run shards and replicas on Kafka, behind a root that speaks the ordinary protocol.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            ClusterLocalCommand.class,
            ClusterNodeCommand.class,
            ClusterRootCommand.class,
            ClusterStatusCommand.class
        })
final class ClusterCommand {}
