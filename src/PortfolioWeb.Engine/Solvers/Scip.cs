using System.Runtime.InteropServices;

namespace PortfolioWeb.Engine.Solvers;

/// <summary>SCIP through its C interface, since OR-Tools' .NET one has no quadratic terms.</summary>
internal static partial class Scip
{
    private const string Library = "scip";
    private const double Infinity = 1e20;

    // SCIP's own codes: SCIP_OKAY, and the members of SCIP_VARTYPE.
    private const int Okay = 1;
    private const int Binary = 0;
    private const int Integer = 1;
    private const int Continuous = 3;

    public static MixedResult Solve(MixedProgram program, CancellationToken cancel)
    {
        NativeSolvers.Prepare();
        Check(SCIPcreate(out var scip));
        var variables = new List<nint>();
        try
        {
            Check(SCIPincludeDefaultPlugins(scip));
            SCIPsetMessagehdlrQuiet(scip, 1);

            // Its own Ctrl+C handler is global, and crashes when two solves overlap.
            Check(SCIPsetBoolParam(scip, "misc/catchctrlc", 0));
            Check(SCIPsetRealParam(scip, "limits/gap", program.Gap));
            Check(SCIPcreateProbBasic(scip, "portfolio"));
            Check(SCIPaddOrigObjoffset(scip, program.Offset));
            foreach (var wanted in program.Variables)
            {
                var low = Math.Max(wanted.Low, -Infinity);
                var high = Math.Min(wanted.High, Infinity);
                var name = $"x{variables.Count}";
                Check(SCIPcreateVarBasic(scip, out var variable, name, low, high, wanted.Cost, TypeOf(wanted)));
                variables.Add(variable);
                Check(SCIPaddVar(scip, variable));
            }

            foreach (var row in program.Rows.TakeWhile(_ => !cancel.IsCancellationRequested))
                Add(scip, row, variables);
            return cancel.IsCancellationRequested
                ? new(null, double.NegativeInfinity)
                : Run(scip, variables, program.ExtraNodes, cancel);
        }
        finally
        {
            variables.ForEach(variable => _ = SCIPreleaseVar(scip, ref variable));
            _ = SCIPfree(ref scip);
        }
    }

    private static int TypeOf(Variable variable)
    {
        if (!variable.Whole)
            return Continuous;
        return variable.High > 1 ? Integer : Binary;
    }

    private static void Add(nint scip, Inequality row, List<nint> variables)
    {
        var linear = Array.ConvertAll(row.Variables, k => variables[k]);
        nint constraint;
        if (row.Weights is null)
        {
            Check(
                SCIPcreateConsBasicLinear(
                    scip,
                    out constraint,
                    "",
                    linear.Length,
                    linear,
                    row.Values,
                    -Infinity,
                    row.Limit
                )
            );
        }
        else
        {
            var squared = Array.ConvertAll(row.Squared ?? [], k => variables[k]);
            var code = SCIPcreateConsBasicQuadraticNonlinear(
                scip,
                out constraint,
                "",
                linear.Length,
                linear,
                row.Values,
                squared.Length,
                squared,
                squared,
                row.Weights,
                -Infinity,
                row.Limit
            );
            Check(code);
        }

        Check(SCIPaddCons(scip, constraint));
        Check(SCIPreleaseCons(scip, ref constraint));
    }

    private static MixedResult Run(nint scip, List<nint> variables, long extraNodes, CancellationToken cancel)
    {
        // An interrupt that comes before the solve has begun is forgotten, so it is repeated until the solve ends.
        using var ended = new ManualResetEventSlim();
        var interrupter = new Thread(() =>
        {
            while (!ended.Wait(20, CancellationToken.None))
            {
                if (cancel.IsCancellationRequested)
                    _ = SCIPinterruptSolve(scip);
            }
        });
        interrupter.Start();
        var code = SCIPsolve(scip);
        if (code == Okay && extraNodes > 0 && !cancel.IsCancellationRequested && SCIPgetGap(scip) > 0)
            code = CloseGap(scip, extraNodes);
        ended.Set();
        interrupter.Join();
        Check(code);
        var best = SCIPgetBestSol(scip);
        var bound = SCIPgetDualbound(scip);
        return new(
            best == 0 ? null : [.. variables.Select(variable => SCIPgetSolVal(scip, best, variable))],
            Math.Abs(bound) >= Infinity ? bound * double.PositiveInfinity : bound
        );
    }

    // It returns the first failure instead of throwing, because the caller must still stop its interrupting thread.
    private static int CloseGap(nint scip, long extraNodes)
    {
        var code = SCIPsetRealParam(scip, "limits/gap", 0);
        if (code == Okay)
            code = SCIPsetLongintParam(scip, "limits/totalnodes", SCIPgetNTotalNodes(scip) + extraNodes);
        return code == Okay ? SCIPsolve(scip) : code;
    }

    private static void Check(int code)
    {
        if (code != Okay)
            throw new InvalidOperationException($"SCIP failed with code {code}.");
    }

    [LibraryImport(Library)]
    private static partial int SCIPcreate(out nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPfree(ref nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPincludeDefaultPlugins(nint scip);

    [LibraryImport(Library)]
    private static partial void SCIPsetMessagehdlrQuiet(nint scip, uint quiet);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPsetBoolParam(nint scip, string name, uint value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPsetRealParam(nint scip, string name, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateProbBasic(nint scip, string name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateVarBasic(
        nint scip,
        out nint variable,
        string name,
        double low,
        double high,
        double cost,
        int type
    );

    [LibraryImport(Library)]
    private static partial int SCIPaddVar(nint scip, nint variable);

    [LibraryImport(Library)]
    private static partial int SCIPreleaseVar(nint scip, ref nint variable);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateConsBasicLinear(
        nint scip,
        out nint constraint,
        string name,
        int count,
        nint[] variables,
        double[] values,
        double low,
        double high
    );

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPcreateConsBasicQuadraticNonlinear(
        nint scip,
        out nint constraint,
        string name,
        int count,
        nint[] variables,
        double[] values,
        int products,
        nint[] left,
        nint[] right,
        double[] weights,
        double low,
        double high
    );

    [LibraryImport(Library)]
    private static partial int SCIPaddCons(nint scip, nint constraint);

    [LibraryImport(Library)]
    private static partial int SCIPreleaseCons(nint scip, ref nint constraint);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPsetLongintParam(nint scip, string name, long value);

    [LibraryImport(Library)]
    private static partial int SCIPaddOrigObjoffset(nint scip, double offset);

    [LibraryImport(Library)]
    private static partial long SCIPgetNTotalNodes(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetGap(nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPsolve(nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPinterruptSolve(nint scip);

    [LibraryImport(Library)]
    private static partial nint SCIPgetBestSol(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetSolVal(nint scip, nint solution, nint variable);

    [LibraryImport(Library)]
    private static partial double SCIPgetDualbound(nint scip);
}
