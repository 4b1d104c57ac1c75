namespace PortfolioWeb.Engine.Staged;

/// <summary>States by their place in a list where each comes after its parent.</summary>
internal sealed class StateTree
{
    public StateTree(IReadOnlyList<State> states)
    {
        States = states;
        Places = states.Index().ToDictionary(pair => pair.Item.Id, pair => pair.Index, Studies.Names.Comparer);
        Parents = [.. states.Select(state => state.Parent is null ? -1 : Places[state.Parent])];
        Periods = new int[states.Count];
        Chances = new double[states.Count];
        foreach (var (s, parent) in Parents.Index())
        {
            Periods[s] = parent < 0 ? 0 : Periods[parent] + 1;
            Chances[s] = parent < 0 ? 1 : Chances[parent] * states[s].Probability;
        }
        Children = All.ToLookup(s => Parents[s]);
        Leaves = [.. All.Where(s => !Children.Contains(s))];
    }

    public IReadOnlyList<State> States { get; }

    public Dictionary<string, int> Places { get; }

    public IEnumerable<int> All => Enumerable.Range(0, States.Count);

    /// <summary>-1 for the root.</summary>
    public int[] Parents { get; }

    public int[] Periods { get; }

    /// <summary>Seen from the root.</summary>
    public double[] Chances { get; }

    public ILookup<int, int> Children { get; }

    public int[] Leaves { get; }

    public int LastPeriod => Periods[Leaves[0]];

    /// <summary>The state itself, then its parent, and so on to the root.</summary>
    public IEnumerable<int> Path(int state)
    {
        for (; state >= 0; state = Parents[state])
            yield return state;
    }

    /// <summary>Whether a state is the other, or can follow from it.</summary>
    public bool Follows(string state, string from) => Path(Places[state]).Contains(Places[from]);
}
