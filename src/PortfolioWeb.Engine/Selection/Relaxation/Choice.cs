namespace PortfolioWeb.Engine.Selection.Relaxation;

/// <summary>What a branch of the search has decided about a project. The decided values equal its share.</summary>
internal enum Choice : sbyte
{
    Open = -1,
    Out = 0,
    In = 1,
}
