package dev.precept.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.precept.boot.internal.WarmUp;
import dev.precept.boot.shop.Customer;
import dev.precept.boot.shop.Order;
import dev.precept.boot.shop.Orders;
import dev.precept.boot.shop.Secret;
import dev.precept.boot.shop.Shop;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplicationAotProcessor;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.OverridingClassLoader;
import org.springframework.core.task.AsyncTaskExecutor;

/** The ways in which Spring Boot runs an application, other than the plain one. */
class RuntimesTest extends OnShop {

    private String[] arguments() {
        return new String[] {
            "--spring.datasource.url=" + database.url(),
            "--precept.schema.mode=create",
            "--spring.flyway.enabled=false",
            "--spring.liquibase.enabled=false",
            "--precept.managers.default.batch-size=8",
            "--precept.managers.copy.naming.table-prefix=copy_",
            "--precept.managers.copy.datasource.url=jdbc:h2:mem:copy"
        };
    }

    /** As DevTools does, it loads the application's classes anew and leaves the libraries to its parent. */
    private static final class Restart extends OverridingClassLoader {
        Restart() {
            super(RuntimesTest.class.getClassLoader());
        }

        @Override
        protected boolean isEligibleForOverriding(String name) {
            return name.startsWith("dev.precept.boot.shop.");
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void restartsUnderANewClassLoader(CapturedOutput output) throws Exception {
        ClassLoader original = Thread.currentThread().getContextClassLoader();
        try {
            for (int run = 0; run < 2; run++) {
                Thread.currentThread().setContextClassLoader(new Restart());
                Thread.currentThread()
                        .getContextClassLoader()
                        .loadClass(Shop.class.getName())
                        .getMethod("main", String[].class)
                        .invoke(null, (Object) arguments());
            }
        } finally {
            Thread.currentThread().setContextClassLoader(original);
        }

        assertThat(output.getOut())
                .containsSubsequence("Read 1234 with 2 managers", "Read 1234 with 2 managers")
                .doesNotContain("cannot be subclassed");
    }

    @Test
    void runsCompiledAheadOfTime(@TempDir Path folder) throws Exception {
        String classPath = System.getProperty("java.class.path");
        Path classes = Files.createDirectory(folder.resolve("classes"));
        java(
                folder,
                classPath,
                SpringApplicationAotProcessor.class.getName(),
                Shop.class.getName(),
                folder + "/sources",
                folder + "/resources",
                classes.toString(),
                "test",
                "shop");
        String withGenerated = classPath + File.pathSeparator + classes;
        try (Stream<Path> files = Files.walk(folder.resolve("sources"))) {
            Stream<String> sources = files.map(Path::toString).filter(name -> name.endsWith(".java"));
            assertThat(javax.tools.ToolProvider.getSystemJavaCompiler()
                            .run(
                                    null,
                                    null,
                                    null,
                                    Stream.concat(
                                                    Stream.of(
                                                            "-proc:none",
                                                            "-nowarn",
                                                            "-cp",
                                                            withGenerated,
                                                            "-d",
                                                            classes.toString()),
                                                    sources)
                                            .toArray(String[]::new)))
                    .isZero();
        }

        assertThat(java(folder, withGenerated, "-Dspring.aot.enabled=true", Shop.class.getName()))
                .contains("AOT-processed", "Read 1234 with 2 managers");
        assertThat(Files.readString(
                        folder.resolve("resources/META-INF/native-image/test/shop/reachability-metadata.json")))
                .contains("\"dev.precept.boot.shop.Order$Extras\"", "Customer.class\"");
    }

    /** Boot would swallow a failure, and start-up would only be slower. */
    @Test
    void theWarmUpNeedsNoDatabase() {
        assertThatNoException().isThrownBy(new WarmUp()::preinitialize);
    }

    private String java(Path folder, String classPath, String... command) throws Exception {
        Path log = folder.resolve("log");
        List<String> line = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath));
        line.addAll(List.of(command));
        line.addAll(List.of(arguments()));
        int status = new ProcessBuilder(line)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start()
                .waitFor();
        assertThat(status).as(Files.readString(log)).isZero();
        return Files.readString(log);
    }

    @Test
    @EnabledForJreRange(minVersion = 21)
    void worksOnVirtualThreads() {
        run(shop("spring.threads.virtual.enabled=true"), context -> {
            Orders orders = context.getBean(Orders.class);
            AsyncTaskExecutor threads = context.getBean("applicationTaskExecutor", AsyncTaskExecutor.class);
            List<Future<String>> results = IntStream.range(0, 200)
                    .mapToObj(i -> threads.submit(() -> {
                        long id = orders.save(new Order("o", new Customer("c" + i, new Secret("1"))))
                                .id();
                        return Thread.currentThread().getClass().getSimpleName() + " "
                                + orders.findById(id)
                                        .orElseThrow()
                                        .getCustomer()
                                        .code();
                    }))
                    .toList();

            for (int i = 0; i < results.size(); i++) {
                assertThat(results.get(i).get()).isEqualTo("VirtualThread c" + i);
            }
        });
    }
}
