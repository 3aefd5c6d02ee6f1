package dev.precept.benchmarks;

import com.sun.management.ThreadMXBean;
import dev.precept.benchmarks.contenders.Contender;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.stream.LongStream;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One library on one workload, in a JVM of its own. Each run must read and leave just what hand-written JDBC does. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and then calls open.
public class WorkloadBenchmark {

    @Param("")
    public String server;

    @Param("JDBC")
    public String library;

    @Param("FIND")
    public Workload workload;

    /** JMH's own profiler would count the setting up and the checking too. Taking the benchmark as an argument puts these inside them. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Allocation {
        public long bytes;
        public long runs;

        @Setup(Level.Iteration)
        public void reset() {
            bytes = 0;
            runs = 0;
        }

        @Setup(Level.Invocation)
        public void start(WorkloadBenchmark benchmark) {
            bytes -= allocated();
        }

        @TearDown(Level.Invocation)
        public void stop(WorkloadBenchmark benchmark) {
            bytes += allocated();
            runs++;
        }
    }

    private final ExecutorService threads = Workload.threads();
    private Database database;
    private Contender contender;
    private List<Long> expected;
    private long read;

    @Setup
    public void open() {
        database = new Database(server);
        database.fillItems(workload.items);
        expected = outcome(workload.run(Contender.named("JDBC", database.pool, database.postgres), threads));
        contender = Contender.named(library, database.pool, database.postgres);
    }

    @Setup(Level.Invocation)
    public void reset() {
        if (workload.writes) {
            database.fillItems(workload.items);
        }
    }

    @Benchmark
    public void run(Allocation allocation) {
        read = workload.run(contender, threads);
    }

    @TearDown(Level.Invocation)
    public void check() {
        List<Long> actual = outcome(read);
        if (!actual.equals(expected)) {
            throw new IllegalStateException(
                    library + " gave " + actual + " for " + workload + ", but JDBC gave " + expected);
        }
    }

    private List<Long> outcome(long digest) {
        return workload.writes ? List.of(digest, database.digest()) : List.of(digest);
    }

    private static long allocated() {
        ThreadMXBean jvm = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
        return LongStream.of(jvm.getThreadAllocatedBytes(jvm.getAllThreadIds())).sum();
    }

    @TearDown
    public void close() {
        threads.shutdown();
        database.close();
    }
}
