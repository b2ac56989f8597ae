package io.twofold.cli.link;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.master.Master;
import org.apache.spark.deploy.worker.Worker;
import scala.Option;

/** A standalone Spark master and its workers, in one process, which starts real executors. */
record StandaloneCluster(Jvm jvm, Path folder) implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int WORKER_MEGABYTES = 1024;

  /** The home has Spark's jars and none of Twofold's, as a stock cluster's does. */
  static StandaloneCluster start(Path home, Path folder, int... workerCores) throws IOException {
    Files.createDirectories(folder);
    Stream<Object> cores = IntStream.of(workerCores).mapToObj(String::valueOf);
    ProcessBuilder command =
        Jvm.of(StandaloneCluster.class, Stream.concat(Stream.of(folder), cores).toArray());
    command.environment().put("SPARK_HOME", home.toString());
    command.environment().put("SPARK_SCALA_VERSION", "2.13");
    command.environment().put("SPARK_LOCAL_IP", HOST);
    command.environment().put("SPARK_LOCAL_DIRS", folder.resolve("local").toString());
    Jvm jvm = Jvm.start(command, folder.resolve("cluster.log"));
    return new StandaloneCluster(jvm, folder);
  }

  /** The arguments are a folder, and the cores of each worker. */
  public static void main(String[] args) throws IOException {
    Jvm.endWithParent();
    Path folder = Path.of(args[0]);
    SparkConf conf = new SparkConf().set("spark.master.rest.enabled", "false");
    var master = Master.startRpcEnvAndEndpoint(HOST, 0, 0, conf)._1();
    String[] url = {master.address().toSparkURL()};
    for (int i = 1; i < args.length; i++) {
      String work = folder.resolve("worker" + i).toString();
      int cores = Integer.parseInt(args[i]);
      Worker.startRpcEnvAndEndpoint(
          HOST, 0, 0, cores, WORKER_MEGABYTES, url, work, Option.apply(i), conf, Option.empty());
    }
    Files.move(Files.writeString(folder.resolve("draft"), url[0]), folder.resolve("url"));
    master.awaitTermination();
  }

  String url() throws IOException {
    jvm.awaitUntil("the master serves", () -> Files.exists(folder.resolve("url")));
    return Files.readString(folder.resolve("url"));
  }

  List<ProcessHandle> executors() {
    return jvm.process()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("java"))
        .toList();
  }

  @Override
  public void close() {
    jvm.close();
  }
}
