package dev.dunlin;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Holds core's packages to the rules that the architecture page states. */
class ArchitectureTest {
    private static final JavaClasses CORE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.dunlin");

    @Test
    void queriesSeeTiersOnlyThroughTheSegmentInterfaces() {
        noClasses()
                .that()
                .resideInAPackage("..internal.search..")
                .should()
                .dependOnClassesThat(resideInAnyPackage("..build.live", "..internal.format..", "..base.io"))
                .check(CORE);
    }

    @Test
    void luceneOnlyAnalyzesTextAndCompilesPatterns() {
        confine("org.apache.lucene..", "..schema.analysis", "..search.expand");
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.lucene.index..",
                        "org.apache.lucene.codecs..",
                        "org.apache.lucene.search..",
                        "org.apache.lucene.store..")
                .check(CORE);
    }

    @Test
    void onlyTheKernelsNeedTheVectorModule() {
        confine("jdk.incubator.vector..", "..base.simd");
    }

    @Test
    void chronicleBytesOnlyEncodesFiles() {
        confine("net.openhft..", "..base.io", "..index.log");
    }

    @Test
    void theSupportedApiShowsNoInternalType() {
        List<JavaClass> shown = CORE.stream()
                .filter(type -> !type.getPackageName().contains(".internal"))
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .filter(resideInAPackage("dev.dunlin.internal.."))
                .toList();
        assertEquals(List.of(), shown);
    }

    private static void confine(String library, String... users) {
        noClasses()
                .that()
                .resideOutsideOfPackages(users)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(CORE);
    }
}
